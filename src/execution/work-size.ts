// How much work a study is, from a few counted paths, and what that costs on a class of device.
import type { Job } from "../backends/contract.js";
import { type DevicePrices, operandsOf, replicateCost } from "../backends/costs.js";
import type { Workload } from "../backends/description.js";
import { compiledModel } from "../compiler/compiled-model.js";
import { MOST_WRITTEN_REACTIONS } from "../compiler/tabulation.js";
import type { Support } from "../methods/support.js";
import { plainBurst } from "../model/effects.js";
import { sumOf } from "../model/formula.js";
import { parameterSetWidth } from "../model/network.js";
import { pooled } from "../numerics/statistics/moments.js";
import { drawnSets } from "./batching/draws.js";
import { PROBE_STREAMS, probeSummary } from "./probe.js";

export interface WorkSize {
  job: Job;
  paths: number;
  /** Of one path. */
  steps: number;
  /** The share of the firings that are delayed, or that draw a burst of any but the quickest kind. */
  delayedShare: number;
  rounds: number;
  tripsPerRound: number;
  wanted?: Support;
}

const PROBE_PATHS = 16;
const PROBE_STEPS = 50_000;

/** What is assumed where the probe's paths do not end. */
const LONG_PATH_STEPS = 10 * PROBE_STEPS;
const MANY_PATHS = 10_000;

/** A few paths can miss the long ones, so every path is given this many steps more. */
const UNSEEN_STEPS = 100;

/** The price of a round is that of one trip to run its paths, and one to fetch their values. */
const USUAL_TRIPS = 2;

const SHARE_TIMES = 32;

/** By the propensities along two paths of the probe. */
async function delayedShareOf(probe: Job, signal?: AbortSignal): Promise<number> {
  const { reactions } = probe.network;
  const delayed = reactions.filter(
    ({ delay, bursts }) =>
      delay ?? bursts?.some((burst) => plainBurst(burst)?.draw.distribution !== "geometric"),
  );
  if (delayed.length === 0) return 0;
  const observables = [delayed, reactions].map((some, at) => ({
    name: String(at),
    value: sumOf(some.map(({ propensity }) => propensity)),
  }));
  const until = probe.times[probe.times.length - 1];
  const times = Array.from({ length: SHARE_TIMES }, (_, at) => (until * at) / SHARE_TIMES);
  const job = { ...probe, network: { ...probe.network, observables }, times };
  const summary = await probeSummary(job, 2, { signal });
  if (!summary) return 0;
  const [part, all] = [0, 1].map((kind) =>
    pooled(summary.moments).mean.reduce((sum, rate, at) => sum + (at % 2 === kind ? rate : 0), 0),
  );
  return part / all || 0;
}

export async function sizeOf(workload: Workload, signal?: AbortSignal): Promise<WorkSize> {
  const { job, paths, rounds = 1, tripsPerRound = USUAL_TRIPS, isLong } = workload;
  const stream = PROBE_STREAMS.backendChoice;
  const probe = { ...job, points: undefined, stream, maxSteps: PROBE_STEPS };
  const probed = typeof paths === "number" ? 2 : PROBE_PATHS;
  const summary = isLong ? undefined : await probeSummary(probe, probed, { signal });
  const known = { job, rounds, tripsPerRound, delayedShare: await delayedShareOf(probe, signal) };
  // Its paths are long. Any other fault is for the study's own paths to find and report.
  if (!summary) {
    const count = typeof paths === "number" ? paths : MANY_PATHS;
    return { ...known, paths: count, steps: LONG_PATH_STEPS };
  }
  const steps = summary.tallies.steps / probed + UNSEEN_STEPS;
  if (typeof paths === "number") return { ...known, paths, steps };
  const moments = pooled(summary.moments);
  return { ...known, paths: paths(moments), steps, wanted: workload.wants?.(moments) };
}

/** Of the study's steps, and of compiling their formulas. */
function workOn(device: DevicePrices, size: WorkSize): { stepping: number; compiling: number } {
  const { job, paths, steps, rounds, delayedShare } = size;
  const { network } = job;
  const { varying, delayed } = compiledModel(network);
  const operands = operandsOf(network);
  const factor =
    (varying.length > 0 ? device.varying : 1) * (delayed.length > 0 ? device.delays : 1);
  // A backend that updates only the rates that change, or reads tables, does not pay for each operand.
  const isWrittenOut = network.reactions.length <= MOST_WRITTEN_REACTIONS;
  const written = isWrittenOut || device.steps.denseReactions === Infinity ? operands : 0;
  const extra = device.operand * written + device.delayedFiring * delayedShare;
  const path = replicateCost(device.steps, job, factor * steps) + extra * steps;
  const busy = Math.max(paths, rounds * device.lanes);
  return { stepping: busy * path, compiling: device.compiling * written };
}

export function costOn(device: DevicePrices, size: WorkSize): number {
  const { stepping, compiling } = workOn(device, size);
  const waiting = (size.rounds - 1) * device.round * (size.tripsPerRound / USUAL_TRIPS);
  return device.start + compiling + waiting + stepping;
}

/** The study's round trips, if they are too many and too short for the device. */
export function excessiveTrips(device: DevicePrices, size: WorkSize): number | undefined {
  if (!device.shortTrips) return undefined;
  const { most, seconds } = device.shortTrips;
  const trips = size.rounds * size.tripsPerRound;
  return trips > most && workOn(device, size).stepping < 1e9 * seconds * trips ? trips : undefined;
}

/** Finding one stop of a timetable, in the units of the prices. */
const STOP_COST = 2e4;

/** What a 32-bit backend pays beyond `costOn`, where each parameter set has stops of its own in time. */
export async function timetablesCost(workload: Workload, { paths }: WorkSize): Promise<number> {
  const { job } = workload;
  const { dynamics, varying } = compiledModel(job.network);
  if (dynamics.switches.length + varying.length + job.network.events.length === 0) return 0;
  const width = parameterSetWidth(job.network);
  const ownSets = workload.sampleSets?.() ?? (job.draws && drawnSets(job, job.draws, 2));
  const sets = ownSets ?? job.parameterSets;
  if (sets.length === width) return 0;
  const { stopsOfOwnSet } = await import("../compiler/timetable/own-stops.js");
  return STOP_COST * stopsOfOwnSet(job, sets) * (ownSets ? paths : sets.length / width);
}
