// Makes a network's draws in f64, on a path's values.
import type { Formulas } from "../../compiler/float64/formulas.js";
import type { Program } from "../../compiler/float64/program.js";
import { badDraw, type Draw } from "../../model/draws.js";
import { type DistributionFamily, families } from "../../numerics/distributions/families.js";
import { sumOfVariates, variate } from "../../numerics/distributions/variates.js";
import type { RandomStream } from "../../numerics/random/stream.js";

/** The channels of a path's event seed that draws read. Ties and rounding have 0 and 1. */
export const DRAW_CHANNELS = { events: 2, firings: 3, jointBursts: 4 } as const;

/** It holds no state of a path between two calls, so all paths of a program share it. */
export class CompiledDraw {
  readonly family: DistributionFamily;
  /** Of its variable, in a path's values. */
  readonly place: number;
  private readonly formulas: Formulas;
  private readonly operands: Float64Array;

  /** `owner` opens a message, as in `Event "divide"`. */
  constructor(
    program: Program,
    private readonly draw: Draw,
    private readonly owner: string,
  ) {
    this.family = families[draw.distribution];
    this.place = program.layout.placeOfSlot(draw.target);
    this.formulas = program.compile(draw.operands);
    this.operands = new Float64Array(draw.operands.length);
  }

  /** They hold until the next call. */
  operandsAt(values: Float64Array, time: number): Float64Array {
    this.formulas.all(values, time, this.operands);
    return this.operands;
  }

  /** Writes its variable. */
  make(values: Float64Array, time: number, random: RandomStream): void {
    const value = variate(this.family, this.operandsAt(values, time), random);
    if (Number.isNaN(value)) throw this.error(time);
    values[this.place] = value;
  }

  /** For the draw of a `PlainBurst`. */
  sumOf(terms: number, values: Float64Array, time: number, random: RandomStream): number {
    const sum = sumOfVariates(this.family, this.operandsAt(values, time), random, terms);
    if (Number.isNaN(sum)) throw this.error(time);
    return sum;
  }

  /** For the operands that were last computed. */
  error(time: number): Error {
    return badDraw(this.owner, this.draw, this.operands, time);
  }
}
