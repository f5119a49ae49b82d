// What every ABC sampler does: try points until enough of them come near the data.
import { SAME_VALUE } from "../../../methods/population/measurements.js";
import { OptionError, RunError } from "../../../model/errors.js";
import type { Point } from "../../../numerics/distributions/gaussian.js";
import type { PointEvaluator } from "../evaluator.js";
import type { InferenceProblem } from "../problem/index.js";
import type { SamplerOutcome } from "./sampler.js";

export interface Accepted {
  points: Point[];
  distances: number[];
  /** The points tried up to the last accepted one, or all of them if too few were accepted. */
  tried: number;
  /** The least distance of any point that was tried. */
  nearest: number;
}

export interface AcceptanceRequest {
  stage: string;
  count: number;
  threshold: number;
  /** Draws a point that the prior allows. */
  propose(): Point;
  /** A guess at the share that will be kept. */
  rate?: number;
  /** The most points to try. */
  mostTried?: number;
}

/** A round aims this far past the goal, and is at most `MOST_GROWTH` times as large as all before it. */
const MARGIN = 1.1;
const MOST_GROWTH = 8;

/** Allows for rounding, so that a molecule too many and one too few are equally far in any units. */
export function isWithin(distance: number, threshold: number): boolean {
  return distance <= threshold * (1 + SAME_VALUE) && distance < Infinity;
}

/** Points are kept in the order in which they were drawn, never by which came back first. */
export async function acceptPoints(
  evaluator: PointEvaluator,
  request: AcceptanceRequest,
): Promise<Accepted> {
  const { stage, count, threshold, propose, rate = 1, mostTried = Infinity } = request;
  const kept: Accepted = { points: [], distances: [], tried: 0, nearest: Infinity };
  while (kept.points.length < count && kept.tried < mostTried && !evaluator.isSpent) {
    const lacking = MARGIN * (count - kept.points.length) + 4;
    const wanted =
      kept.tried === 0
        ? lacking / rate
        : kept.tried * Math.min(MOST_GROWTH, lacking / kept.points.length);
    const points = Array.from({ length: evaluator.roundOf(Math.min(wanted, mostTried)) }, propose);
    const distances = await evaluator.distances(stage, points);
    for (let at = 0; at < points.length && kept.points.length < count; at++) {
      kept.tried++;
      kept.nearest = Math.min(kept.nearest, distances[at]);
      if (!isWithin(distances[at], threshold)) continue;
      kept.points.push(points[at]);
      kept.distances.push(distances[at]);
    }
  }
  return kept;
}

/** Proposes from the prior. Throws if the budget runs out before `least` points are accepted. */
export async function acceptFromPrior(
  evaluator: PointEvaluator,
  request: Omit<AcceptanceRequest, "propose">,
  least = 2,
): Promise<Accepted> {
  const { problem, random } = evaluator;
  const propose = (): Point => problem.prior.draw(random);
  const kept = await acceptPoints(evaluator, { ...request, propose });
  if (kept.points.length >= least) return kept;
  throw new RunError(
    `The budget ran out with ${kept.points.length} of ${kept.tried} draws within ` +
      `${request.threshold} of the data; the nearest came within ${kept.nearest.toPrecision(4)}. ` +
      `Raise --threshold or --budget, narrow the priors, or use --sampler abc-smc.`,
  );
}

export function thresholdsOf(
  { noise }: InferenceProblem,
  given: number | readonly number[] | undefined,
  [least, most]: [number, number],
): number[] {
  const thresholds = [given ?? []].flat();
  if (thresholds.length < least || thresholds.length > most) {
    const need = most === 1 ? "one number, such as 25" : "a falling list, such as 100,50,25";
    throw new OptionError(`This sampler needs a --threshold of ${need}. abc-smc finds its own.`);
  }
  if (noise === "gaussian" && thresholds.includes(0)) {
    throw new OptionError(
      "Gaussian noise never meets the data exactly. Raise --threshold above 0.",
    );
  }
  return thresholds;
}

/** The outcome of a sampler whose points all weigh the same, and which wanted `count` of them. */
export function equallyWeighted({ points, tried }: Accepted, count: number): SamplerOutcome {
  const [weights, acceptanceRate] = [points.map(() => 1), points.length / tried];
  return { points, weights, acceptanceRate, isComplete: points.length === count };
}
