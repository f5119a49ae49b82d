// Tables for drawing from fixed distributions on whole numbers, without a search or a branch that is hard to
// predict: the alias method of Walker (1977), built as Vose (1991) does.
import type { RandomStream } from "../random/stream.js";

/** A draw reads a column from the low bits of a word, and a height from this bit on. */
const HEIGHT_SHIFT = 19;
const HEIGHTS = 2 ** (32 - HEIGHT_SHIFT);

/**
 * All tables lie end to end in one array, and each has a power of two of columns. A caller reads them
 * in its own loop, since an engine cannot be relied on to inline a method: see poisson-counts.ts.
 */
export class AliasTables {
  /** For each table: where it starts, its columns less one (0 until it is made), and its least value. */
  readonly heads: Int32Array;
  /** For each column: the height below which it gives its own value, and in the low bits its alias. */
  readonly columns: Int32Array;
  /** The rest of each height, for a word whose bits leave the choice open. */
  private readonly fractions: Float64Array;
  private used = 0;

  /** `lawOf` gives a table's least value and the probabilities from there on, when it is first needed. */
  constructor(
    size: { tables: number; columns: number },
    private readonly lawOf: (table: number) => { least: number; probabilities: number[] },
  ) {
    this.heads = new Int32Array(4 * size.tables);
    this.columns = new Int32Array(size.columns);
    this.fractions = new Float64Array(size.columns);
  }

  /** Whether a column gives its own value, if the height in the word equals its own: -1 if so, else 0. */
  settleTie(place: number, random: RandomStream): number {
    return random.uniform() < this.fractions[place] ? -1 : 0;
  }

  /** Gives the table's columns less one. */
  make(table: number): number {
    const { least, probabilities } = this.lawOf(table);
    const length = 2 ** Math.max(1, Math.ceil(Math.log2(probabilities.length)));
    const total = probabilities.reduce((sum, probability) => sum + probability, 0);
    const heights = Array.from({ length }, (_, at) => ((probabilities[at] ?? 0) * length) / total);
    const aliases = [...heights.keys()];
    const [short, tall] = [true, false].map((is) => aliases.filter((at) => heights[at] < 1 === is));
    // The shortest are filled first, so what rounding leaves over falls to a likely value.
    short.sort((left, right) => heights[right] - heights[left]);
    while (short.length > 0 && tall.length > 0) {
      const [filled, giver] = [short.pop() as number, tall[tall.length - 1]];
      aliases[filled] = giver;
      heights[giver] -= 1 - heights[filled];
      if (heights[giver] < 1) short.push(tall.pop() as number);
    }
    heights.forEach((height, at) => {
      const whole = Math.min(Math.floor(height * HEIGHTS), HEIGHTS - 1);
      this.columns[this.used + at] = (whole << HEIGHT_SHIFT) | aliases[at];
      this.fractions[this.used + at] = height * HEIGHTS - whole;
    });
    this.heads.set([this.used, length - 1, least], 4 * table);
    this.used += length;
    return length - 1;
  }
}
