// Values with one number for each of four lanes. Calling a method writes its instructions, so a kernel
// reads like the arithmetic that it prints.
import { type Assembler, type Scalar, simd } from "./assembler.js";
import { TYPES } from "./binary.js";

export const LANES_PER_VECTOR = 4;

const BITS = { not: 0x4d, and: 0x4e, andNot: 0x4f, or: 0x50, xor: 0x51, select: 0x52 };

/** Picks four of the eight words of two vectors. */
function shuffled(code: Assembler, left: number, right: number, words: number[]): number {
  const bytes = words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
  return code.apply(simd(0x0d, ...bytes), [left, right]);
}

function interleaved(code: Assembler, low: number, high: number): number[] {
  return [shuffled(code, low, high, [0, 4, 1, 5]), shuffled(code, low, high, [2, 6, 3, 7])];
}

export abstract class Vector {
  /** One local, or two where the lanes have 64 bits. */
  constructor(
    readonly code: Assembler,
    readonly locals: number[],
  ) {}

  /** A copy that `assign` may change, as in a loop. */
  variable(): this {
    return this.like(this.locals.map((local) => this.code.apply([], [local])));
  }

  assign(other: this): void {
    this.locals.forEach((local, at) => this.code.assign(local, other.locals[at]));
  }

  /** This where the mask holds, and elsewhere 0. */
  where(mask: Mask): this {
    return this.each(BITS.and, mask.spread(this));
  }

  /** This where the mask does not hold, and elsewhere 0. */
  unless(mask: Mask): this {
    return this.each(BITS.andNot, mask.spread(this));
  }

  /** `other` where the mask holds, and elsewhere this. */
  replaced(mask: Mask, other: this): this {
    return other.each(BITS.select, this.locals, mask.spread(this));
  }

  protected like(locals: number[]): this {
    return new (this.constructor as new (code: Assembler, locals: number[]) => this)(
      this.code,
      locals,
    );
  }

  protected each(number: number, ...others: number[][]): this {
    const operandsAt = (at: number): number[] => [this.locals, ...others].map((each) => each[at]);
    return this.like(this.locals.map((_, at) => this.code.apply(simd(number), operandsAt(at))));
  }

  /** The locals of four lanes in f64, from an instruction that converts the lower two. */
  protected widened(number: number): number[] {
    const [low] = this.locals;
    const halves = [low, shuffled(this.code, low, low, [2, 3, 2, 3])];
    return halves.map((half) => this.code.apply(simd(number), [half]));
  }
}

/** A condition for each lane: all bits set, or none. */
export class Mask extends Vector {
  static of(code: Assembler, holds: boolean): Mask {
    return new Mask(code, [code.literal(holds ? -1 : 0)]);
  }

  and(other: Mask): Mask {
    return this.each(BITS.and, other.locals);
  }
  or(other: Mask): Mask {
    return this.each(BITS.or, other.locals);
  }
  xor(other: Mask): Mask {
    return this.each(BITS.xor, other.locals);
  }
  not(): Mask {
    return this.each(BITS.not);
  }

  any(): Scalar {
    return this.code.scalar(simd(0x53), ...this.locals);
  }

  /** Bit i is that of lane i. */
  bits(): Scalar {
    return this.code.scalar(simd(0xa4), ...this.locals);
  }

  /** The locals of the mask at the width of `vector`. */
  spread(vector: Vector): number[] {
    const [local] = this.locals;
    return vector.locals.length === 1 ? [local] : interleaved(this.code, local, local);
  }
}

/** 32-bit integers. Comparisons are signed. */
export class Integers extends Vector {
  static of(code: Assembler, value: number): Integers {
    return new Integers(code, [code.literal(value | 0)]);
  }

  add(other: Integers | number): Integers {
    return this.each(0xae, this.operand(other));
  }
  subtract(other: Integers | number): Integers {
    return this.each(0xb1, this.operand(other));
  }
  multiply(other: Integers | number): Integers {
    return this.each(0xb5, this.operand(other));
  }
  min(other: Integers | number): Integers {
    return this.each(0xb6, this.operand(other));
  }
  max(other: Integers | number): Integers {
    return this.each(0xb8, this.operand(other));
  }
  xor(other: Integers | number): Integers {
    return this.each(BITS.xor, this.operand(other));
  }
  shiftLeft(bits: number): Integers {
    return this.each(0xab, [this.code.integer(bits).local]);
  }
  shiftRight(bits: number): Integers {
    return this.each(0xac, [this.code.integer(bits).local]);
  }
  shiftRightUnsigned(bits: number): Integers {
    return this.each(0xad, [this.code.integer(bits).local]);
  }
  rotateLeft(bits: number): Integers {
    return this.shiftLeft(bits).xor(this.shiftRightUnsigned(32 - bits));
  }
  equals(other: Integers | number): Mask {
    return new Mask(this.code, this.each(0x37, this.operand(other)).locals);
  }
  isBelow(other: Integers | number): Mask {
    return new Mask(this.code, this.each(0x39, this.operand(other)).locals);
  }
  isAbove(other: Integers | number): Mask {
    return new Mask(this.code, this.each(0x3b, this.operand(other)).locals);
  }

  /** Adds `amount` where the mask holds. A mask is -1 there, so ±1 takes one instruction. */
  addWhere(mask: Mask, amount = 1): Integers {
    if (Math.abs(amount) === 1) return this.each(amount === 1 ? 0xb1 : 0xae, mask.locals);
    return this.add(Integers.of(this.code, amount).where(mask));
  }

  addMultiple(other: Integers, factor: number): Integers {
    if (factor === -1) return this.subtract(other);
    return this.add(factor === 1 ? other : other.multiply(factor));
  }

  toReals(): Reals {
    return new Reals(this.code, this.each(0xfa).locals);
  }

  toWide(): Reals {
    return new Reals(this.code, this.widened(0xfe));
  }

  /** The f32 that have these bits. */
  asReals(): Reals {
    return new Reals(this.code, this.locals);
  }

  private operand(other: Integers | number): number[] {
    return (typeof other === "number" ? Integers.of(this.code, other) : other).locals;
  }
}

/** The numbers of the instruction for f32x4, and for f64x2. */
const FLOAT = {
  add: [0xe4, 0xf0],
  subtract: [0xe5, 0xf1],
  multiply: [0xe6, 0xf2],
  divide: [0xe7, 0xf3],
  min: [0xea, 0xf6],
  max: [0xeb, 0xf7],
  strictMin: [0xe8, 0xf4],
  strictMax: [0xe9, 0xf5],
  abs: [0xe0, 0xec],
  negate: [0xe1, 0xed],
  sqrt: [0xe3, 0xef],
  ceil: [0x67, 0x74],
  floor: [0x68, 0x75],
  trunc: [0x69, 0x7a],
  nearest: [0x6a, 0x94],
  equal: [0x41, 0x47],
  notEqual: [0x42, 0x48],
  less: [0x43, 0x49],
  greater: [0x44, 0x4a],
  lessOrEqual: [0x45, 0x4b],
  greaterOrEqual: [0x46, 0x4c],
} as const;

export type FloatInstruction = keyof typeof FLOAT;

type Operand = Reals | number;

/** Floating-point numbers: f32, or f64 if they are wide. Where the two meet, the result is wide. */
export class Reals extends Vector {
  static of(code: Assembler, value: number, isWide = false): Reals {
    const [low, high] = new Int32Array((isWide ? Float64Array : Float32Array).of(value).buffer);
    const local = code.literal(low, high);
    return new Reals(code, isWide ? [local, local] : [local]);
  }

  /** The f64 that have these halves. */
  static ofWords(low: Integers, high: Integers): Reals {
    return new Reals(low.code, interleaved(low.code, low.locals[0], high.locals[0]));
  }

  get isWide(): boolean {
    return this.locals.length === 2;
  }

  /** A number of the same width. */
  constant(value: number): Reals {
    return Reals.of(this.code, value, this.isWide);
  }

  operate(name: FloatInstruction, other?: Operand): Reals {
    if (other === undefined) return this.each(FLOAT[name][+this.isWide]);
    const right = typeof other === "number" ? this.constant(other) : other;
    if (right.isWide !== this.isWide) return this.widen().operate(name, right.widen());
    return this.each(FLOAT[name][+this.isWide], right.locals);
  }

  compare(name: FloatInstruction, other: Operand): Mask {
    const result = this.operate(name, other);
    return new Mask(this.code, result.bits().locals);
  }

  add(other: Operand): Reals {
    return this.operate("add", other);
  }
  subtract(other: Operand): Reals {
    return this.operate("subtract", other);
  }
  multiply(other: Operand): Reals {
    return this.operate("multiply", other);
  }
  divide(other: Operand): Reals {
    return this.operate("divide", other);
  }
  /** If either is NaN, `min` and `max` give this one. */
  min(other: Operand): Reals {
    return this.operate("min", other);
  }
  max(other: Operand): Reals {
    return this.operate("max", other);
  }
  abs(): Reals {
    return this.operate("abs");
  }
  negate(): Reals {
    return this.operate("negate");
  }
  isBelow(other: Operand): Mask {
    return this.compare("less", other);
  }
  isAbove(other: Operand): Mask {
    return this.compare("greater", other);
  }
  isAtLeast(other: Operand): Mask {
    return this.compare("greaterOrEqual", other);
  }
  equals(other: Operand): Mask {
    return this.compare("equal", other);
  }

  /** `replaced`, for a number or for reals of either width. */
  or(mask: Mask, other: Operand): Reals {
    if (typeof other === "number") return this.or(mask, this.constant(other));
    if (other.isWide !== this.isWide) return this.widen().or(mask, other.widen());
    return this.replaced(mask, other as this);
  }

  /** This where the mask holds, and elsewhere NaN, which is below and above nothing. */
  onlyWhere(mask: Mask): Reals {
    return this.each(BITS.or, mask.not().spread(this));
  }

  widen(): Reals {
    if (this.isWide) return this;
    return this.like(this.widened(0x5f));
  }

  narrow(): Reals {
    if (!this.isWide) return this;
    const [low, high] = this.each(0x5e).locals;
    return this.like([shuffled(this.code, low, high, [0, 1, 4, 5])]);
  }

  /** Rounds f32 towards 0. */
  toIntegers(): Integers {
    return new Integers(this.code, this.each(0xf8).locals);
  }

  /** The bits of f32; or the high half of f64, and with `half` 0 the low half. */
  bits(half = 1): Integers {
    const [low, high] = this.locals;
    const words = [0, 2, 4, 6].map((word) => word + half);
    return new Integers(this.code, [this.isWide ? shuffled(this.code, low, high, words) : low]);
  }

  /** Has the host apply its function `index` in each lane, which is slow. */
  onHost(index: number, other: Reals): Reals {
    const { code } = this;
    const [left, right] = [this.widen().locals, other.widen().locals];
    const halves = left.map((_, half) =>
      [0, 1].reduce((result, lane) => {
        const [x, y] = [left, right].map((each) =>
          code.apply(simd(0x21, lane), [each[half]], TYPES.f64),
        );
        return code.apply(simd(0x22, lane), [result, code.callHost(index, x, y)]);
      }, left[half]),
    );
    return this.like(halves);
  }
}

/** The sum of each of some numbers and all those before it. */
export function runningSums(terms: readonly Reals[]): Reals[] {
  let sum: Reals | undefined;
  return terms.map((term) => (sum = sum ? sum.add(term) : term));
}

export function sumOfReals(terms: readonly Reals[]): Reals {
  return terms.reduce((sum, term) => sum.add(term));
}
