// Posterior predictive simulations: the data are simulated again from the posterior, for the checks
// on it.
import type { Point } from "../../numerics/distributions/gaussian.js";
import { resampled } from "../../numerics/statistics/weights.js";
import type { PointEvaluator } from "./evaluator.js";
import type { WeightedPoints } from "./samplers/sampler.js";

const DRAWS = 200;

/** Two simulations at one draw from the posterior. Each has a value for each measurement. */
export interface Prediction {
  point: Point;
  values: Float64Array[];
  noisy: Float64Array[];
}

/** A draw is left out if one of its paths did not finish, or gave an undefined value. */
export async function predict(
  evaluator: PointEvaluator,
  { points, weights }: WeightedPoints,
): Promise<Prediction[]> {
  if (evaluator.isSpent) return [];
  const { length } = evaluator.problem.measurements;
  const count = Math.ceil(evaluator.roundOf(2 * DRAWS) / 2);
  const drawn = resampled(weights, count, evaluator.random.uniform()).map((at) => points[at]);
  const twice = drawn.flatMap((point) => [point, point]);
  const { values, noisy } = await evaluator.simulate("pilot of the checks", twice);
  const pairOf = (all: Float64Array, draw: number): Float64Array[] =>
    [2 * draw, 2 * draw + 1].map((at) => all.subarray(at * length, (at + 1) * length));
  return drawn
    .map((point, draw) => ({ point, values: pairOf(values, draw), noisy: pairOf(noisy, draw) }))
    .filter((each) => each.noisy.every((simulation) => simulation.every(Number.isFinite)));
}
