// Sends each round of a study to Slurm. The checkpoint's folder is what the nodes share with it.
import type { BatchControl } from "../../backends/contract.js";
import type { Backend } from "../../backends/description.js";
import type { Summary } from "../../backends/summary.js";
import type { Task } from "../../execution/batching/runner.js";
import type { Decisions } from "../../execution/decisions.js";
import type { Executor, Round } from "../../execution/executor.js";
import type { Warning } from "../../model/errors.js";
import type { Checkpoint } from "../checkpoints/checkpoint.js";
import { writeWhole } from "../files/writing.js";
import { encode } from "../stored/encoding.js";
import { isComplete, joinShares, sharedOut, type Work, workForm } from "../stored/work.js";
import { ArrayRound } from "./array-round.js";
import { arrayLimit, type SbatchSettings } from "./commands.js";
import type { WorkOrder } from "./order.js";

export interface ClusterSettings extends Pick<WorkOrder, "threads" | "adapter"> {
  jobs: number;
  sbatch: SbatchSettings;
}

export class Cluster implements Executor {
  readonly isRemote = true;
  device?: string;
  readonly isFormat1: boolean;
  readonly decisions: Decisions;
  private limit?: number;

  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly settings: ClusterSettings,
  ) {
    this.isFormat1 = checkpoint.isFormat1;
    this.decisions = checkpoint.decisions;
  }

  get warnings(): Warning[] {
    const { limit = Infinity, settings } = this;
    if (settings.jobs <= limit) return [];
    const message =
      `--jobs ${settings.jobs} is beyond Slurm's limit for a job array (MaxArraySize), so up to ` +
      `${limit} tasks shared the work. The result is the same.`;
    return [{ code: "fewer-jobs", message }];
  }

  async run(backend: Backend, round: Round, control: BatchControl): Promise<Summary[]> {
    const { checkpoint } = this;
    const { tasks, isPilot } = round;
    // A pilot takes less time here than it would wait in the queue.
    const isSmall = isPilot && backend.concurrency > 0;
    if (isSmall || tasks.every(({ count }) => count === 0)) {
      return checkpoint.run(backend, round, control);
    }
    await checkpoint.saveDecisions();
    const file = checkpoint.fileOf(backend, tasks);
    const stored = await checkpoint.workIn(file);
    const isStored = stored !== undefined && isComplete(tasks, stored.completedRanges);
    const { origin, completedRanges } = isStored
      ? stored
      : await this.submit(backend, { tasks, file }, control);
    this.device = origin.device;
    return completedRanges.map(({ summary }) => summary);
  }

  private async submit(
    backend: Backend,
    { tasks, file }: { tasks: readonly Task[]; file: string },
    control: BatchControl,
  ): Promise<Work> {
    const { sbatch, threads, adapter } = this.settings;
    this.limit ??= await arrayLimit(sbatch);
    const jobs = Math.min(this.settings.jobs, this.limit);
    const shares = Array.from({ length: jobs }, (_, index) =>
      sharedOut(backend, tasks, { index, count: jobs }),
    ).filter((share) => share.some(({ count }) => count > 0));
    const order = { backend: backend.name, threads, adapter, shares };
    const round = await ArrayRound.open(`${file}.jobs`, order, sbatch);
    const parts = await round.run(control);
    for (const { origin } of parts) this.checkpoint.origins.push(origin);
    const completedRanges = joinShares(parts.map((part) => part.completedRanges));
    const work = { origin: parts[0].origin, completedRanges };
    await writeWhole(file, encode(work, workForm));
    await round.remove();
    return work;
  }
}
