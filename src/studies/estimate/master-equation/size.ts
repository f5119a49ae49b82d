// Foresees from a few paths that a master equation is too large, before any of it is built.
import type { Job } from "../../../backends/contract.js";
import { probeJob } from "../../../execution/probe.js";
import { coordinatesOf } from "../../../master-equation/coordinates.js";
import { slot } from "../../../model/expression.js";
import { meanOf } from "../../../numerics/statistics/weights.js";
import type { Sampler } from "../../sampling/sampler.js";

const [PROBE_PATHS, PROBE_STREAM] = [8, 4];

/** The probe may take this share of the solver's work, at this price for an event. */
const [PROBE_SHARE, EVENT_PRICE] = [0.05, 30];

/**
 * A count is taken to fill this many of its standard deviations. A truncation reaches several times
 * as far, which allows for counts that move together.
 */
const SPREAD = 2.5;

/** What a solution costs for each of those states, at the least. */
const LEAST_PRICE = 5000;

/** False if the paths spread over more states than the solver may hold or pay for. */
export async function maySuffice(
  { session, state }: Sampler,
  job: Job,
  { maxStates, mostCost }: { maxStates: number; mostCost: number },
): Promise<boolean> {
  const { independent } = coordinatesOf(job.network);
  const steps = state.plain?.steps ?? Infinity;
  if (independent.length < 2 || PROBE_PATHS * steps * EVENT_PRICE > PROBE_SHARE * mostCost)
    return true;
  const observables = Array.from(independent, (at) => ({ name: "", value: slot("species", at) }));
  const horizon = job.times[job.times.length - 1];
  const times = [horizon / 8, horizon / 2, horizon];
  const counting = { ...job, network: { ...job.network, observables }, times };
  const probed = await session.probe(probeJob(counting, PROBE_STREAM, steps), PROBE_PATHS);
  if (!probed) return true;
  const widthOf = (entry: number): number => {
    const counts = probed.paths.map((path) => path[entry]);
    const mean = meanOf(counts);
    const sd = Math.sqrt(meanOf(counts.map((count) => (count - mean) ** 2)));
    // A count that moves in large steps, or has two modes, takes fewer values than it spans.
    return Math.max(1, new Set(counts).size > 2 ? SPREAD * sd : Math.min(2, SPREAD * sd));
  };
  return times.every((_, time) => {
    const { length } = observables;
    const states = observables.reduce((all, _, at) => all * widthOf(time * length + at), 1);
    return states <= maxStates && LEAST_PRICE * states <= mostCost;
  });
}
