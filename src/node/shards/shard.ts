// A shard runs one part of a study's last round. Every shard first runs the same pilots, and so
// makes the same decisions.
import { type BatchControl, entryCount } from "../../backends/contract.js";
import type { Backend } from "../../backends/description.js";
import { backendNamed } from "../../backends/index.js";
import type { Summary } from "../../backends/summary.js";
import { type CompletedRanges, noneCompleted } from "../../execution/batching/completed-ranges.js";
import { runTasks, type Task } from "../../execution/batching/runner.js";
import type { Decisions } from "../../execution/decisions.js";
import type { Executor, Round } from "../../execution/executor.js";
import { placementIn } from "../../execution/run-study.js";
import { completedForm, type StoredForm } from "../../execution/stored-form.js";
import { RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { ShardResult } from "../../results/types.js";
import { meaningOf } from "../../studies/model-hash.js";
import { envelope } from "../../studies/report.js";
import { type Checkpoint, type Identity, identityForm } from "../checkpoints/checkpoint.js";
import type { ShardIndex } from "../execution-options.js";
import { encode, errorForm, fingerprint } from "../stored/encoding.js";
import { type Format1Pilot, type Planned, PLANNER } from "../stored/format-1.js";
import { keyOf, type Origin, originForm, originOf, sharedOut } from "../stored/work.js";

/** What the `data` of a shard's result holds: all that it takes to replay the study. */
export interface ShardData extends Identity, Planned {
  model: Model;
  share: ShardIndex;
  /** A fingerprint of the call and its last round, which is equal in all shards of one run. */
  plan: string;
  origin: Origin;
  last: { shape: string; completedRanges: CompletedRanges[] };
  seconds: number;
  /** Format 1 has these in place of `decisions`. */
  format1Placement?: unknown;
  format1Pilots?: Format1Pilot[];
}

const roundForm = {
  shape: "shape",
  completedRanges: ["ledgers", completedForm],
  error: ["error", errorForm],
} as const;

export const shardForm: StoredForm<ShardData> = {
  ...identityForm,
  model: "model",
  share: ["share", { index: "index", count: "count" }],
  plan: "plan",
  origin: ["origin", originForm],
  last: ["last", roundForm],
  seconds: "seconds",
  format1Placement: "placement",
  format1Pilots: ["pilots", roundForm],
};

/** The streams and sizes of a round. Stored summaries can answer only a round of the same shape. */
export function shapeOf(tasks: readonly Task[]): string {
  return tasks.map(({ job, count }) => `${job.stream}:${count}x${entryCount(job)}`).join(" ");
}

/** Thrown to end a study from inside its last round. No study or fallback catches it. */
export class ShardEnded extends Error {
  constructor(readonly outcome: { shard: ShardResult } | { error: unknown }) {
    super("A shard has ended.");
  }
}

export class Sharding implements Executor {
  readonly isRemote = false;
  private readonly startedAt = performance.now();
  readonly isFormat1: boolean;
  readonly decisions: Decisions;

  constructor(
    private readonly study: Identity & { model: Model },
    private readonly share: ShardIndex,
    private readonly checkpoint: Checkpoint | undefined,
  ) {
    this.isFormat1 = checkpoint?.isFormat1 ?? false;
    this.decisions = checkpoint?.decisions ?? new Map();
  }

  async run(backend: Backend, round: Round, control: BatchControl): Promise<Summary[]> {
    const { tasks, isPilot, isLast } = round;
    // A pilot serves a decision, and the shard holds that decision in its place.
    if (isPilot)
      return (await this.complete(backend, tasks, control)).map(({ summary }) => summary);
    if (!isLast) {
      const message =
        `With these options ${this.study.command} works in rounds, each of which needs all of ` +
        `the one before, so it cannot be cut into shards. Use --cluster slurm, or --checkpoint.`;
      throw new ShardEnded({ error: new RefusalError(message) });
    }
    const own = sharedOut(backend, tasks, this.share);
    // The other shards would not follow this one to the CPU, or to another plan.
    const completedRanges = await this.complete(backend, own, control).catch((error) => {
      throw new ShardEnded({ error });
    });
    throw new ShardEnded({ shard: this.resultOf(backend, tasks, completedRanges) });
  }

  private async complete(
    backend: Backend,
    tasks: readonly Task[],
    control: BatchControl,
  ): Promise<CompletedRanges[]> {
    if (this.checkpoint) return this.checkpoint.complete(backend, tasks, control);
    const completedRanges = tasks.map(noneCompleted);
    await runTasks(backend, tasks, control, completedRanges);
    return completedRanges;
  }

  private resultOf(
    backend: Backend,
    tasks: readonly Task[],
    completedRanges: CompletedRanges[],
  ): ShardResult {
    const { study, share, decisions } = this;
    const { model, ...identity } = study;
    // The CPU's backends cut a round alike, so a shard on one can join those that a release made on another.
    const { processor } = backendNamed(backend.name);
    const plan = fingerprint([identity, share.count, keyOf(processor, tasks)]);
    const data: ShardData = {
      ...identity,
      model: { ...meaningOf(model), warnings: model.warnings },
      share,
      planner: this.isFormat1 ? undefined : PLANNER,
      plan,
      origin: originOf(backend),
      decisions,
      last: { shape: shapeOf(tasks), completedRanges },
      seconds: Math.round(performance.now() - this.startedAt) / 1000,
    };
    return {
      ...envelope("shard", placementIn(decisions)?.warnings),
      of: study.command,
      shard: share,
      plan,
      data: encode(data, shardForm).toString("base64"),
    };
  }
}
