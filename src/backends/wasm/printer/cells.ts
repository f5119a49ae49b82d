// The cells of a lane's state, as the code of a kernel reads and writes them.
import { type Assembler, type Scalar, simd } from "../assembler/assembler.js";
import { unsignedBytes } from "../assembler/binary.js";
import { Integers, LANES_PER_VECTOR, Mask, Reals, type Vector } from "../assembler/vectors.js";
import { CELLS, FIXED_WORDS, RESERVED } from "../layout.js";

interface CellTypes {
  integer: Integers;
  mask: Mask;
  real: Reals;
  wide: Reals;
}

type CellType = keyof CellTypes;

const CLASSES = { integer: Integers, mask: Mask, real: Reals, wide: Reals };
const BYTES_PER_VECTOR = 16;

const vectorsIn = (type: CellType): number[] => (type === "wide" ? [0, 1] : [0]);

export class LaneCell<Value extends Pick<Vector, "locals">> {
  /** `shift` is a number of bytes that is known only as the kernel runs. */
  constructor(
    private readonly cells: Cells,
    private readonly type: CellType,
    readonly word: number,
    private readonly shift?: Scalar,
  ) {}

  load(): Value {
    const { code } = this.cells;
    const locals = this.accesses(0x00).map(([load, address]) => code.apply(load, [address]));
    return new CLASSES[this.type](code, locals) as Pick<Vector, "locals"> as Value;
  }

  store(value: Value): void {
    this.accesses(0x0b).forEach(([store, address], at) =>
      this.cells.code.perform(store, [address, value.locals[at]]),
    );
  }

  update(change: (value: Value) => Value): void {
    this.store(change(this.load()));
  }

  /** For the first cell of an array: the one that `Cells.forIndices` has come to. */
  at(index: Scalar): LaneCell<Value> {
    return new LaneCell(this.cells, this.type, this.word, index);
  }

  /** The same bits as another type of the same width. */
  as<Type extends CellType>(type: Type): LaneCell<CellTypes[Type]> {
    return new LaneCell<CellTypes[Type]>(this.cells, type, this.word, this.shift);
  }

  private accesses(number: number): [instruction: number[], address: number][] {
    const { block } = this.cells;
    const { local } = this.shift ? block.add(this.shift) : block;
    const offsetOf = (half: number): number => 4 * this.word + BYTES_PER_VECTOR * half;
    return vectorsIn(this.type).map((half) => [
      simd(number, 4, ...unsignedBytes(offsetOf(half))),
      local,
    ]);
  }
}

/** Lays out the cells, and writes the loops over vectors within which they can be used. */
export class Cells {
  /** The words of a block so far. */
  words = FIXED_WORDS;
  /** The cells that outlive a round and are 0 when a path starts: those of 32 bits, and those of 64. */
  readonly state: { narrow: number[]; wide: number[] } = { narrow: [], wide: [] };
  /** The address of the vector at hand. */
  block!: Scalar;

  constructor(readonly code: Assembler) {
    this.state.wide.push(CELLS.limit, CELLS.passed, CELLS.output);
    for (let word = CELLS.isGoing; word < FIXED_WORDS; word += LANES_PER_VECTOR)
      this.state.narrow.push(word);
  }

  fixed<Type extends CellType>(type: Type, word: number): LaneCell<CellTypes[Type]> {
    return new LaneCell<CellTypes[Type]>(this, type, word);
  }

  /** A cell that the host fills from a table, or that holds a value only within a round. */
  temporary<Type extends CellType>(type: Type): LaneCell<CellTypes[Type]> {
    const cell = this.fixed(type, this.words);
    this.words += LANES_PER_VECTOR * vectorsIn(type).length;
    return cell;
  }

  kept<Type extends CellType>(type: Type): LaneCell<CellTypes[Type]> {
    this.state[type === "wide" ? "wide" : "narrow"].push(this.words);
    return this.temporary(type);
  }

  /** Temporary cells of 32 bits, side by side. */
  array<Type extends CellType>(type: Type, length: number): LaneCell<CellTypes[Type]>[] {
    return Array.from({ length }, () => this.temporary(type));
  }

  forVectors(body: () => void): void {
    const { code } = this;
    const block = (this.block = code.reserved(RESERVED.start));
    code.repeat(() => {
      body();
      block.assign(block.add(code.reserved(RESERVED.stride)));
      return block.isBelow(code.reserved(RESERVED.end));
    });
  }

  /** A loop over the places of an array, for `LaneCell.at`. */
  forIndices(length: number, body: (index: Scalar) => void): void {
    const index = this.code.integer(0);
    this.code.repeat(() => {
      body(index);
      index.assign(index.add(BYTES_PER_VECTOR));
      return index.isBelow(BYTES_PER_VECTOR * length);
    });
  }
}
