// A job compiled for WebAssembly. It is plain data, so the calling thread compiles and the workers only run.
import type { Expression } from "../../../model/expression.js";
import type { Job } from "../../contract.js";
import type { CellTable, PathLayout, TraceLayout } from "../layout.js";

/** The stops of src/compiler/timetable/stops.ts, as columns. */
export interface StopColumns {
  times: Float64Array;
  /** The time of the first stop, from each one on, that the kernel may not run past. */
  limits: Float64Array;
  leaps: Float64Array;
  /** 1 at the edges of a kernel that has them. */
  edges: Uint8Array;
  /** -1 where a stop has none. */
  outputs: Int32Array;
  events: Int32Array;
  /** The variables that the host reads and the timetable sets, and a row of their values for each stop. */
  variables: number[];
  values: Float64Array;
  /** By parameter set. */
  firsts: Uint32Array;
}

/** A module, and where its blocks lie, in bytes. */
export interface KernelModule {
  bytes: Uint8Array;
  start: number;
  stride: number;
}

export interface WasmProgram extends KernelModule {
  /** Equal for two programs only if their bytes are. */
  digest: string;
  /** See `Cells`. */
  state: { narrow: number[]; wide: number[] };
  paths: PathLayout[];
  trace?: TraceLayout;
  /** By parameter set. */
  constants: CellTable;
  /** By stop. */
  signals: CellTable;
  stops: StopColumns;
  /** These read signals in place of the time. The signals are variables, after the network's own. */
  triggers: Expression[];
  isTimed: boolean[];
  variableCount: number;
  /** See `KernelCode`. */
  accounts: number[];
  martingales?: number[];
  observables?: Expression[];
  hasGrid: boolean;
  hasSmoothSignals: boolean;
  countLimit: number;
  /** Whose formulas have their errors bounded as the paths run, in words. */
  watched: string[];
}

export interface WasmJob extends Job {
  program: WasmProgram;
}

export function isWasmJob(job: Job): job is WasmJob {
  return "program" in job;
}
