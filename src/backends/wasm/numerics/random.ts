// One xoshiro128++ stream for each lane (Blackman and Vigna 2021). The host seeds it for each path.
import type { Integers, Mask, Reals } from "../assembler/vectors.js";
import type { LaneCell } from "../printer/cells.js";
import { logNearOne, splitOff } from "./elementary.js";

const BELOW_ONE = 1 - 2 ** -24;

/** A draw has 31 bits, since x86 converts only signed integers quickly. */
const DRAW_TO_UNIT = 2 ** -31;

/** `VectorGenerator.uniformOf` in f64, with all the bits of the draw. */
export function wideUniform(draw: Integers, dither: Reals): Reals {
  const uniform = draw.toWide().add(dither).multiply(DRAW_TO_UNIT);
  return uniform.min(1 - 2 ** -52);
}

/** Holds the generator's state in locals, from when it is made until `save`. */
export class VectorGenerator {
  private readonly state: Integers[];
  /**
   * Fills the gap between neighbouring draws, so that a chance far below 2^-31 is still met at its
   * true rate. One serves all the draws until `save`.
   */
  readonly dither: Reals;

  constructor(private readonly cells: readonly LaneCell<Integers>[]) {
    this.state = cells.map((cell) => cell.load());
    this.dither = this.draw().toReals().add(0.5).multiply(DRAW_TO_UNIT);
  }

  word(): Integers {
    const [first, second, oldThird, oldFourth] = this.state;
    const word = first.add(oldFourth).rotateLeft(7).add(first);
    const [third, fourth] = [oldThird.xor(first), oldFourth.xor(second)];
    const next = [
      first.xor(fourth),
      second.xor(third),
      third.xor(second.shiftLeft(9)),
      fourth.rotateLeft(11),
    ];
    this.state.forEach((each, at) => each.assign(next[at]));
    return word;
  }

  /** A whole number below 2^31. */
  draw(): Integers {
    return this.word().shiftRightUnsigned(1);
  }

  /** In (0, 1), and as fine near 0 as f32 allows. */
  uniformOf(draw: Integers): Reals {
    return draw
      .toReals()
      .add(this.dither)
      .multiply(DRAW_TO_UNIT * BELOW_ONE);
  }

  /** -log(u). Near 1, u is coarse, so short waits come from 1 - u, which is fine there. */
  exponential(draw = this.draw()): Reals {
    const { exponent, excess } = splitOff(draw.toReals().add(0.5).multiply(DRAW_TO_UNIT));
    const rest = draw.xor(0x7fffffff).toReals().add(this.dither);
    const fine = excess.or(exponent.equals(0), rest.multiply(-DRAW_TO_UNIT));
    return exponent.toReals().multiply(-Math.LN2).subtract(logNearOne(fine));
  }

  /** A lane outside `only` keeps its old state, so its path does not depend on what other lanes draw. */
  save(only?: Mask): void {
    this.cells.forEach((cell, at) =>
      cell.store(only ? cell.load().replaced(only, this.state[at]) : this.state[at]),
    );
  }
}
