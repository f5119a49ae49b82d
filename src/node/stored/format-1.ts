// What it takes to go on with the checkpoints and shards of release 0.1.0, which wrote format 1.
// That format stores no plans. See src/studies/format-1.ts for how its planner is replayed.
import type { CompletedRanges } from "../../execution/batching/completed-ranges.js";
import type { Decisions } from "../../execution/decisions.js";
import { PLACEMENT } from "../../execution/run-study.js";
import type { StoredError } from "./encoding.js";

/** Fields that the values of options have gained since. What they change shows in each round's key. */
export const LATER_OPTION_FIELDS: readonly string[] = ["timeUnit"];

export interface Planned {
  /** Says whose planner makes the decisions that are not stored yet. Format 1 lacks the field. */
  planner?: number;
  /** Format 1 lacks this too. */
  decisions?: Decisions;
}

export const PLANNER = 2;

/** The one decision that format 1 stored, in its stored form. */
export function format1Decisions(placement: unknown): Decisions {
  return new Map(placement ? [[PLACEMENT, placement]] : []);
}

/** A pilot as a shard of format 1 holds it. A planner may go on after a pilot has failed. */
export type Format1Pilot = { shape: string } & (
  { completedRanges: CompletedRanges[] } | { error: StoredError }
);
