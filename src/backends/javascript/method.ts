// What a method supplies to the JavaScript backend: a stepper for its kernel.
import type { Kernel, KernelNamed } from "../../methods/kernels.js";
import type { ComputedDistribution } from "../../master-equation/solver.js";
import type { Regime } from "../../compiler/dynamics.js";
import type { Path, Replicate } from "./path/path.js";

/** How far one call of `advance` may go. */
export interface TimeWindow {
  /** The next stop of any path, or the next output. */
  until: number;
  /** The next output, switch, event or completion, which is `until` or later. Leaps end there. */
  cut: number;
  /** The most iterations of the method's loop. It depends on the job alone, so results do too. */
  iterations: number;
}

/**
 * A method's step, made once for a job and used for replicate after replicate.
 *
 * The driver owns outputs, events, breakpoints, limits and resuming; the method only moves the
 * clock and the counts.
 *
 * - An exact method makes a path with `exact: true` and treats `path.rates` as constant. It ticks
 *   the clock, calls `path.fire(reaction)`, and reads `path.touched` for the rates that changed.
 *   With that it honours events, time, delays and rate rules. One that differs from the direct
 *   method only in how it finds the reaction is a `Selector` given to `Direct`.
 * - A leap calls `updateRates`, `react` for each reaction, moves the clock, counts its step and
 *   calls `endLeap`. With that it honours events and time. Counts are doubles, and may be real.
 *   On a fixed grid, `leapingOnGrid` does all of this but `react`; `AdaptiveLeaper` does so off it.
 * - A coupled pair makes two paths.
 * - A replicate of many paths, such as a particle filter, has none in `paths`. It moves them with a
 *   `TrajectoryDriver` of its own, which saves and resumes them, and gives its value in `observe`.
 * - Further formulas come from `program.compile`, and are kept with `program.once`.
 */
export interface Stepper {
  /** The paths that share the replicate's clock. */
  readonly paths: readonly Path[];
  /** The cost of an iteration, in reactions looked at, if it does not grow with the network. */
  readonly iterationEffort?: number;
  /** Whether `advance` fills in the replicate's `outputs` before their `target`, as it passes them. */
  readonly recordsInPassing?: boolean;
  /** The replicate's value, if not the observables of the first path less those of any second. */
  observe?(out: Float64Array): void;
  /** After `observe`, from a method that computes distributions: that of each observable. */
  readonly distributions?: readonly ComputedDistribution[];
  /** A replicate begins, or resumes from a saved state. Nothing may carry over from the last. */
  start?(replicateIndex: number): void;
  /** What the method must keep for a path to go on, as plain data. `restore` follows `start`. */
  save?(): unknown;
  restore?(saved: unknown): void;
  /** The driver has computed all rates again, as it also does after each `start`. */
  refresh?(): void;
  /** Returns when the clock has landed on `until`, a path is `interrupted` or the iterations are up. */
  advance(timeWindow: TimeWindow): void;
}

/** Keeps the total of a path's rates, and picks a reaction in proportion to its own. */
export interface Selector {
  readonly total: number;
  /** A replicate begins. Nothing that the last has taught may carry over. */
  start?(replicateIndex: number): void;
  /** Any rate may have changed. */
  refresh(): void;
  /** The rates in `path.touched` have changed. */
  update(): void;
  /** A hook for extra accounts: time passes at the present rates, and then a reaction fires or not. */
  wait?(duration: number, endsInFiring: boolean): void;
  /** Is only asked while the total is above 0. */
  choose(): number;
}

/** What a method's javascript.ts exports, under its kernel's name in camelCase. */
export interface JavaScriptMethod<Name extends Kernel["name"] = Kernel["name"]> {
  /** "jumps" if left out. */
  regime?: Regime;
  create(replicate: Replicate, kernel: KernelNamed<Name>): Stepper;
}

/** The method whose stepper is an instance of a class. */
export function steppedBy<Name extends Kernel["name"]>(
  stepperClass: new (replicate: Replicate, kernel: KernelNamed<Name>) => Stepper,
): JavaScriptMethod<Name> {
  return { create: (replicate, kernel) => new stepperClass(replicate, kernel) };
}
