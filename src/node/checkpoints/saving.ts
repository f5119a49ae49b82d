// Runs tasks, and saves their completed ranges to a file every few seconds.
import type { BatchControl } from "../../backends/contract.js";
import { replicatesDone } from "../../execution/batching/completed-ranges.js";
import { runTasks, type Task } from "../../execution/batching/runner.js";
import { writeWhole } from "../files/writing.js";
import { encode } from "../stored/encoding.js";
import { originOf, type Work, workForm } from "../stored/work.js";
import type { Backend } from "../../backends/description.js";

const LEAST_PAUSE = 250;
const MOST_PAUSE = 3000;
/** Between those bounds, in milliseconds, a pause is this many times as long as the save before it. */
const PAUSE_PER_SAVE = 100;

interface WorkInProgress extends Pick<Work, "completedRanges"> {
  tasks: readonly Task[];
  file: string;
}

/**
 * Runs the replicates that are not completed yet. However that ends, `file` then holds all that was
 * done.
 */
export async function runSaving(
  backend: Backend,
  { tasks, completedRanges, file }: WorkInProgress,
  { signal, onProgress }: BatchControl,
): Promise<void> {
  const work: Work = { origin: originOf(backend), completedRanges };
  const progress = (): string => completedRanges.map(replicatesDone).join();
  const failing = new AbortController();
  let saved = progress();
  let saving = Promise.resolve();
  let pause = LEAST_PAUSE;
  let timer: NodeJS.Timeout | undefined;

  async function save(): Promise<void> {
    if (progress() === saved) return;
    saved = progress();
    const start = performance.now();
    await writeWhole(file, encode(work, workForm));
    const wanted = PAUSE_PER_SAVE * (performance.now() - start);
    pause = Math.max(LEAST_PAUSE, Math.min(MOST_PAUSE, wanted));
  }

  function saveSoon(): void {
    timer = setTimeout(() => {
      saving = save().then(() => timer && saveSoon());
      saving.catch((error) => failing.abort(error));
    }, pause);
  }

  saveSoon();
  try {
    const either = signal ? AbortSignal.any([signal, failing.signal]) : failing.signal;
    await runTasks(backend, tasks, { signal: either, onProgress }, completedRanges);
  } finally {
    clearTimeout(timer);
    timer = undefined;
    await saving;
    await save();
  }
}
