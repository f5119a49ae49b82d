// The state that a method shares with its paths.
import type { RandomStream } from "../../../numerics/random/stream.js";
import type { Job } from "../../contract.js";
import type { Tallies } from "../../summary.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { Clock } from "../../host/clock.js";
import type { Outputs } from "./outputs.js";

/** What the paths of one replicate have in common. */
export interface Replicate {
  readonly job: Job;
  readonly program: Program;
  readonly clock: Clock;
  readonly outputs: Outputs;
  /** Channel 0 of the replicate's random numbers. */
  readonly random: RandomStream;
  /** The tallies of the whole batch. Steps are counted on the clock instead. */
  readonly tallies: Tallies;
}
