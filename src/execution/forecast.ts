// Says that a round of paths will take hours, and what would not. The forecast only goes to the
// listener for progress, so no number of a result depends on it.
import type { BackendName, Job } from "../backends/contract.js";
import { replicateCost } from "../backends/costs.js";
import { backendNamed, isThreaded, reference } from "../backends/index.js";
import { catalogue, definitionOf, type Method } from "../methods/index.js";
import { gridOf } from "../methods/kernels.js";
import { obstacle } from "../methods/support.js";
import { featuresOf } from "../model/analysis/features.js";
import { ManyleapError } from "../model/errors.js";
import { sumOf } from "../model/formula.js";
import { startingScope } from "../model/network.js";
import { canRound, scaleText } from "../model/preparation/initial-counts.js";
import { significant } from "../model/wording.js";
import { settingsOf } from "../options/table.js";
import type { Task } from "./batching/runner.js";
import { probe, PROBE_STREAMS, solveRateEquations } from "./probe.js";

const HOUR = 3600;
/** What a remedy must bring the time down to. */
const BEARABLE = 600;
const PROBE_STEPS = 100_000;
const RATE_TIMES = 200;

export interface Circumstances {
  backend: BackendName;
  threads: number;
  moleculesPerUnit?: number;
  signal: AbortSignal;
}

function probeOf(job: Job): Job {
  const stream = PROBE_STREAMS.backendChoice;
  return { ...job, points: undefined, stream, maxSteps: PROBE_STEPS };
}

/** The integral of the total propensity along the rate equations. */
async function eventsOf(job: Job, signal?: AbortSignal): Promise<number | undefined> {
  const value = sumOf(job.network.reactions.map(({ propensity }) => propensity));
  const network = { ...job.network, observables: [{ name: "rate", value }] };
  const step = job.times[job.times.length - 1] / RATE_TIMES;
  const times = Array.from({ length: RATE_TIMES }, (_, at) => (at + 0.5) * step);
  const rates = await solveRateEquations((each, count) => probe(each, count, { signal }), {
    ...probeOf(job),
    network,
    times,
  });
  return rates && step * rates.reduce((sum, rate) => sum + rate, 0);
}

/** The steps of one replicate, if a few paths or the rate equations tell. */
async function stepsOf(job: Job, signal?: AbortSignal): Promise<number | undefined> {
  const { isArray, cost } = definitionOf(job.kernel);
  if (isArray) return undefined;
  const grid = gridOf(job.kernel);
  if (grid) return job.times[job.times.length - 1] / grid.step;
  const steps = (await probe(probeOf(job), 2, { signal }))?.steps;
  return steps ?? (/event$/i.test(cost) ? eventsOf(job, signal) : undefined);
}

function secondsOf({ job, count }: Task, steps: number, where: Circumstances): number {
  const { bestDevice } = backendNamed(where.backend);
  const threads = isThreaded(where.backend) ? Math.min(count, where.threads) : 1;
  const busy = Math.max(count, bestDevice.lanes);
  return (1e-9 * busy * replicateCost(bestDevice.steps, job, steps)) / threads;
}

/** The first leap that chooses its own steps, honours the network, and has been seen to be quick. */
async function quickLeap(task: Task, where: Circumstances): Promise<Method | undefined> {
  const { job } = task;
  const features = featuresOf(job.network);
  for (const method of catalogue) {
    if (method.family === "exact" || method.deterministic) continue;
    if (obstacle(method.support, reference.name, features)) continue;
    try {
      const kernel = method.kernel(settingsOf(method.options, {}), job.times[job.times.length - 1]);
      const leaping = { ...task, job: { ...job, kernel } };
      const steps =
        (await probe(probeOf(leaping.job), 1, { signal: where.signal }))?.steps ?? Infinity;
      if (secondsOf(leaping, steps, { ...where, backend: reference.name }) < BEARABLE)
        return method;
    } catch (error) {
      // It needs an option, or refuses this network.
      if (!(error instanceof ManyleapError)) throw error;
    }
  }
  return undefined;
}

function spanOf(seconds: number): string {
  const hours = seconds / HOUR;
  if (hours < 72) return `${significant(hours, 2)} hours`;
  return `${significant(hours / 24, 2)} days (${significant(hours, 2)} hours)`;
}

export async function forecastOf(
  tasks: readonly Task[],
  where: Circumstances,
): Promise<string | undefined> {
  // The tasks of a sweep are many and alike, so the first few stand for all.
  const sample = tasks.slice(0, 8);
  const costs = [];
  for (const task of sample) {
    const steps = (await stepsOf(task.job, where.signal)) ?? 0;
    costs.push({ task, steps, seconds: secondsOf(task, steps, where) });
  }
  const total = (costs.reduce((sum, each) => sum + each.seconds, 0) * tasks.length) / sample.length;
  if (!(total > HOUR)) return undefined;

  const { task, steps, seconds } = costs.reduce((a, b) => (b.seconds > a.seconds ? b : a));
  const leap = await quickLeap({ ...task, count: (task.count * total) / seconds }, where);
  const cut = 10 ** Math.ceil(Math.log10(total / BEARABLE));
  const scale = (where.moleculesPerUnit ?? 1) / cut;
  const counts = Array.from(startingScope(task.job.network, task.job.parameterSets).species);
  const canScale = steps / cut >= 1000 && !gridOf(task.job.kernel) && canRound(counts, 1 / cut);
  const remedies = [
    ...(leap ? [`--method ${leap.name}, which leaps and is not exact`] : []),
    ...(canScale
      ? [
          `--molecules-per-unit ${scaleText(scale)}, which has ${scaleText(cut)} times fewer molecules and more noise`,
        ]
      : []),
    ...(task.count / cut >= 10 ? [`${scaleText(cut)} times fewer paths`] : []),
  ];
  return (
    `This run will take about ${spanOf(total)}, at ${scaleText(significant(steps, 2))} steps a ` +
    `path. Minutes would do with ${remedies.join("; or with ") || "--method ode, which has no noise"}.`
  );
}
