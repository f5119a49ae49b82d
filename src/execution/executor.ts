// The interface through which checkpoints, shards and clusters take over a study's work. A study is
// a pure function of its seed, its decisions and its summaries, so it can be replayed against stored ones.
import type { BatchControl } from "../backends/contract.js";
import type { Summary } from "../backends/summary.js";
import type { Task } from "./batching/runner.js";
import type { Decisions } from "./decisions.js";
import type { Backend } from "../backends/description.js";

/** One call of `Session.run`. */
export interface Round {
  tasks: readonly Task[];
  isPilot: boolean;
  isLast: boolean;
}

/** Takes over the rounds of one call of a study. */
export interface Executor {
  /** The work is done elsewhere, so WebGPU may be chosen where there is no adapter. */
  readonly isRemote: boolean;
  /** The work was begun by release 0.1.0, so the study must plan its rounds as that release did. */
  readonly isFormat1: boolean;
  /** What the work was done on, if not on the backend at hand. */
  readonly device?: string;
  /** What earlier processes decided. The study adds to it, and it is stored before any further work. */
  readonly decisions: Decisions;
  run(backend: Backend, round: Round, control: BatchControl): Promise<Summary[]>;
}
