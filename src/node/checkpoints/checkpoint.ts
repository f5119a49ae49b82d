// A checkpoint is a folder. Its manifest says which study it is for and holds the study's
// decisions, and each round has a file of its own, named by a hash of the round's tasks.
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import type { BatchControl } from "../../backends/contract.js";
import type { Backend } from "../../backends/description.js";
import type { Summary } from "../../backends/summary.js";
import {
  type CompletedRanges,
  noneCompleted,
  replicatesDone,
} from "../../execution/batching/completed-ranges.js";
import { runTasks, type Task } from "../../execution/batching/runner.js";
import type { Decisions } from "../../execution/decisions.js";
import type { Executor, Round } from "../../execution/executor.js";
import type { StoredForm } from "../../execution/stored-form.js";
import { OptionError, RefusalError, type Warning } from "../../model/errors.js";
import { flagOf } from "../../options/table.js";
import { drawSeed } from "../../studies/setup/index.js";
import { causeOf } from "../files/reading.js";
import { removeStaleDrafts, writeWhole } from "../files/writing.js";
import { encode, fingerprint, readStored } from "../stored/encoding.js";
import {
  format1Decisions,
  LATER_OPTION_FIELDS,
  type Planned,
  PLANNER,
} from "../stored/format-1.js";
import {
  isComplete,
  keyOf,
  mixtureWarnings,
  nameOf,
  type Origin,
  originOf,
  type Work,
  workForm,
} from "../stored/work.js";

/** A call of a study, without the options that cannot change its numbers. */
export interface Identity {
  command: string;
  modelHash: string;
  options: Record<string, unknown>;
}

interface Manifest extends Identity, Planned {
  /** Only format 1 has this. */
  format1Placements?: unknown[];
}

export const identityForm: StoredForm<Identity & Planned> = {
  command: "command",
  modelHash: "modelHash",
  options: "options",
  planner: "planner",
  decisions: "decisions",
};

const manifestForm: StoredForm<Manifest> = { ...identityForm, format1Placements: "placements" };

const MANIFEST = "study.manyleap";

function differenceBetween(stored: Identity, wanted: Identity): string | undefined {
  if (stored.command !== wanted.command) return `the command ${stored.command}`;
  if (stored.modelHash !== wanted.modelHash) return "another model";
  const name = Object.keys({ ...stored.options, ...wanted.options }).find(
    (name) =>
      fingerprint(stored.options[name], LATER_OPTION_FIELDS) !==
      fingerprint(wanted.options[name], LATER_OPTION_FIELDS),
  );
  return name && `another ${flagOf(name)}`;
}

export async function holdsWork(folder: string): Promise<boolean> {
  const names = await readdir(folder, { recursive: true });
  return names.some((name) => /^round-\w+\.manyleap$|work-\d+$/.test(name));
}

export class Checkpoint implements Executor {
  readonly isRemote = false;
  readonly origins: Origin[] = [];
  private readonly damaged: string[] = [];
  private manifest!: Manifest;
  decisions!: Decisions;
  /** How many of the decisions the manifest's file holds. */
  private savedDecisions = 0;

  private constructor(readonly folder: string) {}

  /** Nothing is written before the first round, when the study has accepted its options. */
  static async open(folder: string, identity: Identity): Promise<Checkpoint> {
    await mkdir(folder, { recursive: true }).catch((error) => {
      throw new OptionError(`Cannot make the folder "${folder}": ${causeOf(error)}.`);
    });
    await removeStaleDrafts(folder);
    const checkpoint = new Checkpoint(folder);
    const stored = await checkpoint.read(join(folder, MANIFEST), manifestForm);
    const seed = identity.options.seed ?? stored?.options.seed ?? drawSeed();
    const wanted = { ...identity, options: { ...identity.options, seed } };
    const difference = stored && differenceBetween(stored, wanted);
    if (difference) {
      throw new RefusalError(
        `The checkpoint in "${folder}" is of a run with ${difference}. Repeat that run's ` +
          `command, or give this one a folder of its own.`,
      );
    }
    // Where no work is lost by it, the study starts again with today's plans.
    const goesOn = stored && (stored.planner !== undefined || (await holdsWork(folder)));
    checkpoint.manifest = goesOn ? stored : { ...wanted, planner: PLANNER };
    const { decisions, format1Placements } = checkpoint.manifest;
    checkpoint.decisions = decisions ?? format1Decisions(format1Placements?.[0]);
    checkpoint.savedDecisions = checkpoint.decisions.size;
    return checkpoint;
  }

  get seed(): unknown {
    return this.manifest.options.seed;
  }

  get isFormat1(): boolean {
    return this.manifest.planner === undefined;
  }

  get warnings(): Warning[] {
    const damaged = this.damaged.map((file) => ({
      code: "torn-checkpoint",
      message: `"${file}" was damaged, so what it held was done again.`,
    }));
    // One run can use two backends, as `infer` does when it passes over a sampler.
    const isMixed = (one: Origin): boolean =>
      this.origins.some(
        (other) =>
          other.version !== one.version ||
          (other.backend === one.backend && nameOf(other) !== nameOf(one)),
      );
    return [...damaged, ...mixtureWarnings(this.origins.filter(isMixed))];
  }

  /** To be called before any work is stored, since only its plan can find that work again. */
  async saveDecisions(): Promise<void> {
    const { manifest, decisions } = this;
    if (decisions.size === this.savedDecisions) return;
    await writeWhole(join(this.folder, MANIFEST), encode({ ...manifest, decisions }, manifestForm));
    this.savedDecisions = decisions.size;
  }

  async run(backend: Backend, { tasks }: Round, control: BatchControl): Promise<Summary[]> {
    return (await this.complete(backend, tasks, control)).map(({ summary }) => summary);
  }

  /** Runs, in this process, the replicates of a round that its file does not hold yet. */
  async complete(
    backend: Backend,
    tasks: readonly Task[],
    control: BatchControl,
  ): Promise<CompletedRanges[]> {
    await this.saveDecisions();
    const file = this.fileOf(backend, tasks);
    const completedRanges = (await this.workIn(file))?.completedRanges ?? tasks.map(noneCompleted);
    if (isComplete(tasks, completedRanges)) return completedRanges;
    this.origins.push(originOf(backend));
    await runSaving(backend, { tasks, completedRanges, file }, control);
    return completedRanges;
  }

  fileOf(backend: Backend, tasks: readonly Task[]): string {
    return join(this.folder, `round-${keyOf(backend.name, tasks)}.manyleap`);
  }

  async workIn(file: string): Promise<Work | undefined> {
    const work = await this.read(file, workForm);
    if (work) this.origins.push(work.origin);
    return work;
  }

  private async read<Value>(file: string, form: StoredForm<Value>): Promise<Value | undefined> {
    const value = await readStored(file, form);
    if (value !== "damaged") return value;
    this.damaged.push(file);
    return undefined;
  }
}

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
