// One round as a job array: submits its tasks, watches them, and submits again those that die.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, realpath, rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { BatchControl } from "../../backends/contract.js";
import { replicatesDone } from "../../execution/batching/completed-ranges.js";
import { weightOf } from "../../execution/batching/runner.js";
import { OptionError, RunError } from "../../model/errors.js";
import { causeOf, FileError } from "../files/reading.js";
import { writeWhole } from "../files/writing.js";
import { encode, errorForm, fingerprint, readStored, revivedError } from "../stored/encoding.js";
import { isComplete, type Work, workForm } from "../stored/work.js";
import { JOB_SCRIPT, JobArrays, type SbatchSettings } from "./commands.js";
import { filesIn, orderForm, type WorkOrder } from "./order.js";

const MOST_SUBMISSIONS = 4;
const MOST_FAILED_POLLS = 10;

/** The pause between two polls of the queue grows with the time waited, within these milliseconds. */
const LEAST_PAUSE = 300;
const MOST_PAUSE = 15_000;

/** This file is bundled into dist/chunks, and the task's program into dist. */
function taskProgram(): string {
  const program = fileURLToPath(new URL("../task.js", import.meta.url));
  if (existsSync(program)) return program;
  throw new OptionError("--cluster needs the package as it is built, not bundled into another.");
}

/** No task is queued, and none has saved any work, as after a refusal by sbatch. */
async function isUntouched(folder: string, arrays: JobArrays): Promise<boolean> {
  const active = await arrays.active().catch(() => undefined);
  return active?.size === 0 && !(await readdir(folder)).some((name) => name.startsWith("work-"));
}

interface Member {
  index: number;
  submissions: number;
  /** The task was absent from the queue at the last poll too. A shared disk may lag behind the queue. */
  wasMissing: boolean;
  work?: Work;
}

export class ArrayRound {
  private readonly files: ReturnType<typeof filesIn>;
  private readonly members: Member[];
  private failedPolls = 0;

  private constructor(
    private readonly folder: string,
    private readonly order: WorkOrder,
    private readonly arrays: JobArrays,
  ) {
    this.files = filesIn(folder);
    this.members = order.shares.map((_, index) => ({ index, submissions: 0, wasMissing: true }));
  }

  /**
   * An earlier division of the work is kept, unless it had more tasks than are wanted and none has
   * begun.
   */
  static async open(path: string, wanted: WorkOrder, sbatch: SbatchSettings): Promise<ArrayRound> {
    const { order: orderFile, script } = filesIn(path);
    const stored = await readStored(orderFile, orderForm);
    if (typeof stored !== "object") await rm(path, { recursive: true, force: true });
    await mkdir(path, { recursive: true }).catch((error) => {
      throw new FileError(`Cannot make the folder "${path}": ${causeOf(error)}.`);
    });
    const folder = await realpath(path);
    const arrays = new JobArrays(`manyleap-${fingerprint(folder).slice(0, 12)}`, sbatch);
    const isBound =
      typeof stored === "object" &&
      (stored.shares.length <= wanted.shares.length || !(await isUntouched(folder, arrays)));
    const order = isBound ? { ...wanted, shares: stored.shares } : wanted;
    await writeWhole(script, JOB_SCRIPT);
    await writeWhole(orderFile, encode(order, orderForm));
    return new ArrayRound(folder, order, arrays);
  }

  /** Gives the work of every task. However it ends, no task is left in the queue. */
  async run({ signal, onProgress }: BatchControl): Promise<Work[]> {
    const start = performance.now();
    try {
      while (!(await this.poll())) {
        onProgress?.(this.shareDone);
        const pause = Math.max(LEAST_PAUSE, Math.min(MOST_PAUSE, (performance.now() - start) / 20));
        await sleep(pause, undefined, { signal });
      }
      return this.members.map(({ work }) => work as Work);
    } catch (error) {
      await this.arrays.cancel();
      signal?.throwIfAborted();
      throw error;
    }
  }

  async remove(): Promise<void> {
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private get shareDone(): number {
    const { shares } = this.order;
    const done = this.members.flatMap(
      ({ index, work }) => work?.completedRanges.map(replicatesDone) ?? shares[index].map(() => 0),
    );
    return weightOf(shares.flat(), done) / weightOf(shares.flat());
  }

  private get unfinished(): Member[] {
    const { shares } = this.order;
    return this.members.filter(
      ({ index, work }) => !work || !isComplete(shares[index], work.completedRanges),
    );
  }

  /**
   * Polls once, and gives true when all is done. The queue is read before the files, so a task that
   * has left the queue has already written them.
   */
  private async poll(): Promise<boolean> {
    const active = await this.activeTasks();
    for (const member of this.unfinished) await this.hearFrom(member);
    if (!active) return this.unfinished.length === 0;
    const dead = this.unfinished.filter(
      ({ index, wasMissing }) => wasMissing && !active.has(index),
    );
    for (const member of this.members) member.wasMissing = !active.has(member.index);
    // A throttle holds for one array, so a second one waits for the end of the first.
    const mustWait =
      this.arrays.settings.throttle !== undefined && dead.length < this.unfinished.length;
    if (dead.length > 0 && !mustWait) await this.submit(dead);
    return this.unfinished.length === 0;
  }

  /** A busy controller does not always answer. */
  private async activeTasks(): Promise<Set<number> | undefined> {
    try {
      const active = await this.arrays.active();
      this.failedPolls = 0;
      return active;
    } catch (error) {
      if (error instanceof RunError && ++this.failedPolls < MOST_FAILED_POLLS) return undefined;
      throw error;
    }
  }

  private async hearFrom(member: Member): Promise<void> {
    const errorFile = this.files.of("error", member.index);
    const error = await readStored(errorFile, errorForm);
    // An error that an earlier submitter left is dropped: its cause may have been mended on the
    // nodes.
    if (error) await rm(errorFile, { force: true });
    if (typeof error === "object" && member.submissions > 0) throw revivedError(error);
    const work = await readStored(this.files.of("work", member.index), workForm);
    member.work = typeof work === "object" ? work : undefined;
  }

  private async submit(members: Member[]): Promise<void> {
    const spent = members.find(({ submissions }) => submissions === MOST_SUBMISSIONS);
    if (spent) throw await this.exhausted(spent);
    const command = [this.files.script, process.execPath, taskProgram(), this.folder];
    const indices = members.map(({ index }) => index);
    await this.arrays.submit(indices, command);
    for (const member of members) {
      member.submissions++;
      member.wasMissing = false;
    }
  }

  private async exhausted({ index }: Member): Promise<RunError> {
    const log = await readFile(this.files.of("log", index), "utf8").catch(() => undefined);
    const cause =
      log === undefined
        ? `It left no log, so the nodes may not see "${this.folder}".`
        : log.trim()
          ? `Its log ends: ${log.trim().split("\n").slice(-3).join(" ")}`
          : "It was killed, perhaps by a limit on its time or memory.";
    return new RunError(
      `Task ${index} of the job array ended ${MOST_SUBMISSIONS} times without finishing. ${cause} ` +
        `The work so far is kept, and the same command goes on with it.`,
    );
  }
}
