// The seam for checkpoints, shards and clusters. A study is a pure function of its seed and its
// summaries, so it can be played again against stored ones, and need not know where they are from.
import type { Backend, BackendName, BatchControl } from "../backends/contract.js";
import type { Summary } from "../backends/summary.js";
import type { Warning } from "../model/errors.js";
import type { Task } from "./batching/runner.js";

/** One call of `Session.run`. */
export interface Round {
  tasks: readonly Task[];
  isPilot: boolean;
  isLast: boolean;
}

/** Where a study runs, and what `auto` had to say about that. */
export interface Placement {
  backend: BackendName;
  warnings: Warning[];
}

/** Takes over the rounds of one call of a study. */
export interface Executor {
  /** The work is done elsewhere, so WebGPU may be chosen where there is no adapter. */
  readonly isRemote: boolean;
  /** The work was begun by release 0.1.0, so the study must plan its rounds as that release did. */
  readonly isFormat1: boolean;
  /** What the work was done on, if not on the backend at hand. */
  readonly device?: string;
  /** Is called for each `runStudy` of the study. Gives what an earlier process chose for it. */
  recall(): Placement | undefined;
  /** The rounds of the present `runStudy` begin, or begin again on another backend. */
  place(placement: Placement): Promise<void>;
  run(backend: Backend, round: Round, control: BatchControl): Promise<Summary[]>;
}
