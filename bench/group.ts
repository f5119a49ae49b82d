import type { Timing } from "./timing.js";
import type { Case } from "./cases.js";

/** One measured figure, beside its target if it has one. */
export interface Line {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** The measurements from which the value comes. */
  detail: string;
}

export interface Context {
  /** The backends to measure: both, or without an adapter only the CPU. */
  backends: ("gpu" | "cpu")[];
  /** A folder of public models, if one was given. */
  publicFolder: string | undefined;
  /** Each case is timed once in a run. */
  baseline(work: Case): Promise<Timing>;
}

/** Lines that belong together. `--only` takes its name. */
export interface Group {
  name: string;
  lines(context: Context): AsyncIterable<Line>;
}
