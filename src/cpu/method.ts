import type { Kernel } from "../methods/kernels.js";
import type { Regime } from "./dynamics.js";
import type { Path, Unit } from "./path.js";

/** How far one call of `advance` may go. */
export interface Stretch {
  /** The next stop of any path, or the next output. */
  until: number;
  /** The next output, switch, event or completion, which is `until` or later. Leaps end there. */
  cut: number;
  /** The most turns of the method's loop. It depends on the job alone, so results do too. */
  turns: number;
}

/**
 * A method's step, made once for a job and used for unit after unit.
 *
 * To add a method: write a file in methods/ that exports a `Method`, and enter it in
 * methods/index.ts under its kernel's name. The driver owns outputs, events, breakpoints, limits
 * and resuming; the method only moves the clock and the counts.
 *
 * - An exact method makes a path with `exact: true` and treats `path.rates` as constant. It ticks
 *   the clock, calls `path.fire(reaction)`, and reads `path.touched` for the rates that changed.
 *   With that it honours events, time, delays and rate rules.
 * - A leap calls `updateRates`, `react` for each reaction, moves the clock, counts its step and
 *   calls `endLeap`. With that it honours events and time. Counts are doubles, and may be real.
 * - A coupled pair makes two paths, and may start each from a row of its own.
 * - Further formulas come from `program.compile`, and are kept with `program.once`.
 */
export interface Stepper {
  /** A unit's value is the observable of the first, less that of the second if there is one. */
  readonly paths: readonly [Path] | readonly [Path, Path];
  /** The row from which a path starts, if not the unit's own. */
  rowOf?(unitIndex: number, pathIndex: number): number;
  /** A unit begins, with fresh random numbers. Nothing may carry over from the last. */
  start?(unitIndex: number): void;
  /** The driver has computed all rates again, as it also does after each `start`. */
  refresh?(): void;
  /** Returns when the clock has landed on `until`, a path is `interrupted` or the turns are up. */
  advance(stretch: Stretch): void;
}

/** What a model may hold that not every method can honour. */
export type Feature = "delays" | "rate-rules" | "state-timing";

export interface Method<Chosen extends Kernel> {
  /** "jumps" if left out. */
  regime?: Regime;
  /** A model that has any of these is refused. */
  refuses: readonly Feature[];
  create(unit: Unit, kernel: Chosen): Stepper;
}
