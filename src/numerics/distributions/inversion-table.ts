// Fast draws from a fixed distribution on whole numbers.
import type { RandomStream } from "../random/stream.js";

/** Draws from a fixed distribution on whole numbers, by inversion with a guide (Chen and Asau 1974). */
export class InversionTable {
  /** The cumulative probabilities, times 2^32. */
  private readonly bounds: Float64Array;
  /** Where the search starts, by the leading byte of a word. */
  private readonly guide = new Uint16Array(256);

  /** `probabilities` are those of the values from `least` on. */
  constructor(
    private readonly least: number,
    probabilities: readonly number[],
  ) {
    const total = probabilities.reduce((sum, probability) => sum + probability, 0);
    let sum = 0;
    this.bounds = Float64Array.from(
      probabilities,
      (probability) => ((sum += probability) / total) * 2 ** 32,
    );
    for (let cell = 1; cell < this.guide.length; cell++) {
      this.guide[cell] = this.search(this.guide[cell - 1], cell * 2 ** 24);
    }
  }

  /** One word settles nearly every draw; more bits are drawn only if a bound cuts its cell. */
  draw(random: RandomStream): number {
    const { bounds } = this;
    const word = random.word();
    let at = this.guide[word >>> 24];
    while (bounds[at] <= word) at++;
    return this.least + (bounds[at] >= word + 1 ? at : this.search(at, word + random.uniform()));
  }

  private search(from: number, point: number): number {
    let at = from;
    while (this.bounds[at] < point) at++;
    return at;
  }
}
