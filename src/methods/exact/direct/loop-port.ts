// What the unrolled loop and its stepper tell each other.
import type { RandomStream } from "../../../numerics/random/stream.js";
import type { Outputs } from "../../../backends/javascript/path/outputs.js";

/** The places in the array through which a loop takes and gives its doubles. Times count from `start`. */
export const Port = {
  /** The integral of the total rate that is left until the next candidate. */
  hazard: 0,
  start: 1,
  span: 2,
  elapsed: 3,
  outcome: 4,
  /** The reaction that fired last. */
  reaction: 5,
  /** See remembered.ts. */
  stamp: 6,
  /** The longest step of the ODE part; 0 while the solver moves it. */
  step: 7,
  /** The length of a step that missed the tolerance. If above 0 on entry, the values are at its end. */
  missed: 8,
  /** If above 0, the loop fires the reaction before this one, whatever the rates: see `rehearse`. */
  rehearsed: 9,
  size: 10,
} as const;

export const Outcome = {
  iterationsUp: 0,
  landed: 1,
  /** A rate or a bound is negative or not finite, or a count is too large. */
  badValue: 2,
  hardDraw: 3,
  /** A reaction has fired that has one of the `exitTraits`. */
  fired: 4,
  triggered: 5,
  /** The clock is at a candidate between the lower and the upper bounds of the rates that vary. */
  doubtful: 6,
  leavingBox: 7,
  missedStep: 8,
} as const;

export interface LoopState {
  values: Float64Array;
  random: RandomStream;
  port: Float64Array;
  /** The traits at which the loop returns. */
  exitTraits: number;
  outputs: Outputs;
  /** Of the triggers. */
  wasTrue: Uint8Array;
  /** For the remembered functions. */
  table: Float64Array;
  box: Float64Array;
  /** Records an output from `values`, for a loop that does not hold the observables. */
  record(output: number): void;
  /** By product, for a burst that reads no count. The port holds the time that has elapsed. */
  drawBurst(reaction: number): Float64Array;
}

/** Gives the number of steps. */
export type Loop = (state: LoopState, iterations: number) => number;
