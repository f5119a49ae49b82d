// One share of a study's last round. Every shard runs the pilots before it, and finds the same.
import type { ShardResult } from "../../results/types.js";
import { type Backend, type BatchControl, entryCount } from "../../backends/contract.js";
import { DeviceError } from "../../backends/failures.js";
import type { Summary } from "../../backends/summary.js";
import { RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Executor, Placement, Round } from "../../execution/executor.js";
import { noneCompleted, type CompletedRanges } from "../../execution/batching/completed-ranges.js";
import { runTasks, type Task } from "../../execution/batching/runner.js";
import { meaningOf } from "../../studies/model-hash.js";
import { envelope } from "../../studies/report.js";
import {
  type Checkpoint,
  type Identity,
  identityForm,
  placementForm,
} from "../checkpoints/checkpoint.js";
import { errorForm, type StoredError, storedError } from "../stored/errors.js";
import { fingerprint } from "../stored/fingerprint.js";
import { type Planned, PLANNER } from "../stored/format-1.js";
import type { Share } from "../execution-options.js";
import { seal } from "../stored/sealed.js";
import { completedForm, type StoredForm } from "../../execution/stored-form.js";
import { keyOf, type Origin, originForm, originOf, sharedOut } from "../stored/work.js";

/** A planner may go on after a pilot has failed, so a failure is kept too. */
export type StoredRound = { shape: string } & (
  { completedRanges: CompletedRanges[] } | { error: StoredError }
);

/** What `data` holds: all that it takes to play the study again. */
export interface ShardData extends Identity, Planned {
  model: Model;
  share: Share;
  /** Equal in the shards of one run. */
  plan: string;
  origin: Origin;
  placement: Placement;
  pilots: StoredRound[];
  last: { shape: string; completedRanges: CompletedRanges[] };
  seconds: number;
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
  placement: ["placement", placementForm],
  pilots: ["pilots", roundForm],
  last: ["last", roundForm],
  seconds: "seconds",
};

/** What a later release must also ask for, if stored summaries are to answer it. */
export function shapeOf(tasks: readonly Task[]): string {
  return tasks.map(({ job, count }) => `${job.stream}:${count}x${entryCount(job)}`).join(" ");
}

/** Ends a study from inside its round. No study or fall-back catches it. */
export class Halt extends Error {
  constructor(readonly outcome: { shard: ShardResult } | { error: unknown }) {
    super("A shard has ended.");
  }
}

export class Sharding implements Executor {
  readonly isRemote = false;
  private readonly startedAt = performance.now();
  private placement!: Placement;
  private pilots: StoredRound[] = [];

  constructor(
    private readonly study: Identity & { model: Model },
    private readonly share: Share,
    private readonly checkpoint: Checkpoint | undefined,
  ) {}

  get isFormat1(): boolean {
    return this.checkpoint?.isFormat1 ?? false;
  }

  recall(): Placement | undefined {
    return this.checkpoint?.recall();
  }

  async place(placement: Placement): Promise<void> {
    this.placement = placement;
    this.pilots = [];
    await this.checkpoint?.place(placement);
  }

  async run(backend: Backend, round: Round, control: BatchControl): Promise<Summary[]> {
    const { tasks, isPilot, isLast } = round;
    if (isPilot) return this.runPilot(backend, tasks, control);
    if (!isLast) {
      const message =
        `With these options ${this.study.command} works in rounds, each of which needs all of ` +
        `the one before, so it cannot be cut into shards. Use --cluster slurm, or --checkpoint.`;
      throw new Halt({ error: new RefusalError(message) });
    }
    const own = sharedOut(backend, tasks, this.share);
    // The other shards would not follow this one to the CPU, or to another plan.
    const completedRanges = await this.complete(backend, own, control).catch((error) => {
      throw new Halt({ error });
    });
    throw new Halt({ shard: this.resultOf(backend, tasks, completedRanges) });
  }

  private async runPilot(
    backend: Backend,
    tasks: readonly Task[],
    control: BatchControl,
  ): Promise<Summary[]> {
    const shape = shapeOf(tasks);
    try {
      const completedRanges = await this.complete(backend, tasks, control);
      this.pilots.push({ shape, completedRanges: structuredClone(completedRanges) });
      return completedRanges.map(({ summary }) => summary);
    } catch (thrown) {
      const error = thrown instanceof DeviceError ? undefined : storedError(thrown);
      if (error) this.pilots.push({ shape, error });
      throw thrown;
    }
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
    const { study, share, placement, pilots } = this;
    const { model, ...identity } = study;
    const plan = fingerprint([identity, share.count, keyOf(backend.name, tasks)]);
    const data: ShardData = {
      ...identity,
      model: { ...meaningOf(model), warnings: model.warnings },
      share,
      planner: this.isFormat1 ? undefined : PLANNER,
      plan,
      origin: originOf(backend),
      placement,
      pilots,
      last: { shape: shapeOf(tasks), completedRanges },
      seconds: Math.round(performance.now() - this.startedAt) / 1000,
    };
    return {
      ...envelope("shard", placement.warnings),
      of: study.command,
      shard: share,
      plan,
      data: seal(data, shardForm).toString("base64"),
    };
  }
}
