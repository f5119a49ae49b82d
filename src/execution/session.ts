// What a study sees of its backend: it runs rounds of tasks, makes decisions, and reads prices and
// totals.
import type { BackendName, Job } from "../backends/contract.js";
import { addTallies, emptyTallies, type Summary, type Tallies } from "../backends/summary.js";
import { pause } from "../backends/threads/local-thread.js";
import { runTasks, type Task } from "./batching/runner.js";
import { type PriceList, replicateCost } from "../backends/costs.js";
import { type Decide, decidingIn, restoring } from "./decisions.js";
import { type Features, obstacle, type Support } from "../methods/support.js";
import { runnerOf } from "./delegation.js";
import type { Circumstances } from "./forecast.js";
import type { Platform } from "./platform.js";
import { probe, type Probe, runLocally } from "./probe.js";
import { talliesForm } from "./stored-form.js";
import { backendNamed } from "../backends/index.js";
import type { Backend } from "../backends/description.js";

export interface Progress {
  /** What is being done, such as "pilot" or "round 2". */
  stage: string;
  /** How much of this stage is done, from 0 to 1. */
  share: number;
  /** Given once, soon after a stage has begun that will take hours: how long, and what would be quicker. */
  forecast?: string;
}

export interface RunControl {
  /** Stops the call within a second; it then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface SessionRequest extends RunControl {
  platform: Platform;
  threads: number | undefined;
  /** For the advice that comes with a forecast of hours. */
  moleculesPerUnit?: number;
  forgone?: number;
  /** Tells apart the decisions of a study that calls `runStudy` more than once. */
  attempt?: string;
  /** What an earlier attempt has run, if that counts as part of this one. */
  spent?: Session["spent"];
}

export interface RoundPlace {
  /** No round follows, whatever this one finds. Only such a round can be split into shards. */
  isLast?: boolean;
  /** The part of its stage that the round is, if it is not all of it. */
  shares?: { from: number; to: number };
}

/** All that a study sees of where and how its work is done. */
export interface Session {
  readonly backend: BackendName;
  readonly device: string;
  /** See `Executor`. */
  readonly isFormat1: boolean;
  /** How many times as fast plain paths would be on a device that `auto` passed over; else 1. */
  readonly forgone: number;
  /** What has been run so far, pilots included. */
  readonly spent: Readonly<Tallies & { replicates: number }>;
  /** The price of starting one more kind of kernel. */
  readonly kernelCost: number;
  /** The price of waiting for one round, and the lanes that a round needs to fill the device. */
  readonly roundCost: number;
  readonly lanes: number;
  /** Whether the backend, or the one to which it delegates, has such a kernel for these features. */
  runs(support: Support, features?: Features): boolean;
  /** The backend's smallest efficient batch: fewer replicates take just as long. */
  granule(job: Job): number;
  /** The price of one replicate that takes `steps` steps. */
  replicateCost(job: Job, steps: number, solverSteps?: number): number;
  /**
   * Runs one round of tasks, in any order, and gives a summary for each. A stage whose name starts
   * with "pilot" is small, so it is neither sharded nor sent to a cluster.
   */
  run(stage: string, tasks: readonly Task[], place?: RoundPlace): Promise<Summary[]>;
  /** Makes a planning decision once, for all processes. What its pilots spent is counted either way. */
  readonly decide: Decide;
  /** Runs a few paths on the local CPU for a check. They are neither stored nor counted. */
  readonly probe: Probe;
  /** For long work of the study's own: lets signals through, and throws if the study has been stopped. */
  readonly pause: () => Promise<void>;
  /** Runs a method that draws no paths on the local CPU. Its steps are counted. Call it inside a decision, which stores what it finds. */
  solve(job: Job): Promise<Summary>;
}

/** A round that ends sooner than this pays nothing for a forecast. */
const QUICK_MILLISECONDS = 1500;

function forecastIfSlow(
  tasks: readonly Task[],
  where: Circumstances,
  tell: (forecast: string) => void,
): void {
  const forecast = async (): Promise<void> => {
    const text = await (await import("./forecast.js")).forecastOf(tasks, where);
    if (text && !where.signal.aborted) tell(text);
  };
  // The round has ended, or will itself report what went wrong in a probe.
  const timer = setTimeout(() => void forecast().catch(() => undefined), QUICK_MILLISECONDS);
  where.signal.addEventListener("abort", () => clearTimeout(timer));
}

export function sessionOn(backend: Backend, request: SessionRequest): Session {
  const { signal, onProgress, platform, threads = platform.threads, attempt = "" } = request;
  const { executor, spawn } = platform;
  const pricesOf = (name: BackendName): PriceList => {
    const { prices, format1Prices = prices } = backendNamed(name);
    return executor?.isFormat1 ? format1Prices : prices;
  };
  const width = executor?.isFormat1 ? undefined : backend.width;
  const spent = { ...emptyTallies(), replicates: 0, ...request.spent };
  const decide = decidingIn(executor?.decisions, `${attempt}/${backend.name}/`);
  return {
    backend: backend.name,
    get device() {
      return executor?.device ?? backend.device;
    },
    isFormat1: executor?.isFormat1 ?? false,
    forgone: request.forgone ?? 1,
    spent,
    kernelCost: width?.kernel ?? pricesOf(backend.name).kernel,
    roundCost: width?.round ?? 0,
    lanes: width?.lanes ?? 1,
    runs: (support, features = new Map()) =>
      [backend.name, backend.delegate].some((name) => name && !obstacle(support, name, features)),
    granule: (job) => backend.limits(job).granule,
    replicateCost: (job, ...work) => replicateCost(pricesOf(runnerOf(backend, job)), job, ...work),
    decide: restoring(decide, spent, { ...talliesForm, replicates: "replicates" }),
    probe: (job, count) => probe(job, count, { signal, threads, spawn }),
    pause: () => pause().then(() => signal?.throwIfAborted()),
    async solve(job) {
      onProgress?.({ stage: "master equation", share: 0 });
      const summary = await runLocally(job, 1, { signal });
      spent.steps += summary.tallies.steps;
      return summary;
    },
    async run(stage, tasks, { isLast = false, shares: { from, to } = { from: 0, to: 1 } } = {}) {
      signal?.throwIfAborted();
      let reached = from;
      const report = (share: number): void =>
        onProgress?.({ stage, share: (reached = from + share * (to - from)) });
      report(0);
      const ended = new AbortController();
      const where = { ...request, backend: backend.name, threads, signal: ended.signal };
      const tell = (forecast: string): void => onProgress?.({ stage, share: reached, forecast });
      if (onProgress && !executor?.isRemote) forecastIfSlow(tasks, where, tell);
      const round = { tasks, isLast, isPilot: stage.startsWith("pilot") };
      const control = { signal, onProgress: report };
      const running = executor?.run(backend, round, control) ?? runTasks(backend, tasks, control);
      const summaries = await running.finally(() => ended.abort());
      summaries.forEach(({ tallies }, at) => {
        const part = { ...tallies, replicates: tasks[at].count };
        addTallies(spent, part);
      });
      return summaries;
    },
  };
}
