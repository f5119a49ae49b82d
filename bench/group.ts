import type { Traffic } from "../src/backends/webgpu/device/traffic.js";
import type { Case } from "./cases.js";
import type { Timing } from "./timing.js";

/** One measured figure, beside its target if it has one. */
export interface Line {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** The measurements from which the value comes. */
  detail: string;
  /** Of the timed run, if that was on WebGPU. */
  traffic?: Traffic;
  /** Where it goes, in a group whose table has a column for each model. */
  cell?: { row: string; column: string; text: string };
}

/** What not every machine has. */
export type Need = "adapter" | "compiler" | "models" | "pinning";

export interface Context {
  /** The backends to measure: both, or without an adapter only the CPU. */
  backends: ("gpu" | "cpu")[];
  isHardware: boolean;
  has: Record<Need, boolean>;
  /** A folder of public models, if one was given. */
  publicFolder: string | undefined;
  /** Each case is timed once in a run. It needs the compiler. */
  baseline(work: Case): Promise<Timing>;
}

/** Lines that belong together. `--only` takes its name. */
export interface Group {
  name: string;
  /** Without these it is left out. */
  needs?: Need[];
  lines(context: Context): AsyncIterable<Line>;
}
