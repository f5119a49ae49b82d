// Importance sampling on the exact likelihood, which the master equation gives (Warne, Baker and
// Simpson 2019, Journal of the Royal Society Interface). The proposal is adapted as in population
// Monte Carlo (Cappé, Guillin, Marin and Robert 2004, Journal of Computational and Graphical
// Statistics).
//
// 1. Draw points from the proposal, at first the prior, and compute their likelihoods.
// 2. Weigh them by the largest power of the likelihood that leaves enough effective points, and fit
//    a new proposal to them.
// 3. Once that power is 1, draw the samples, and weigh each by likelihood × prior / proposal.
import { RefusalError } from "../../../model/errors.js";
import { likelihood } from "../../../methods/deterministic/likelihood/definition.js";
import type { Point } from "../../../numerics/distributions/gaussian.js";
import { effectiveSize } from "../../../numerics/statistics/weights.js";
import { LikelihoodError, type PointEvaluator } from "../evaluator.js";
import type { InferenceProblem } from "../problem/index.js";
import { Mixture, weightsFromLogs } from "./mixture.js";
import { defineSampler, type LikelihoodPlan, type WeightedPoints } from "./sampler.js";

const POINTS_PER_UNKNOWN = 40;
const [USUAL_ROUNDS, MOST_ROUNDS] = [3, 30];

/** A round's weights are flattened until they are worth this share of its points. */
const LEAST_EFFECTIVE_SHARE = 0.15;

/**
 * The probabilities below which the solver drops a state. The first is quick, and finds the
 * posterior unless the data are most unlikely.
 */
const CUTOFFS = [1e-12, 1e-30];

interface Tried {
  points: Point[];
  logLikelihoods: Float64Array;
  /** The log of the prior's density over the proposal's. */
  logRatios: number[];
}

function roundSize({ prior }: InferenceProblem): number {
  return POINTS_PER_UNKNOWN * (1 + prior.unknowns.length);
}

export function exactPlan(problem: InferenceProblem, samples: number): LikelihoodPlan {
  const fromPrior = roundSize(problem);
  const later = (USUAL_ROUNDS - 1) * fromPrior + samples;
  return { method: { cutoffs: CUTOFFS }, fromPrior, later };
}

function temperedBy({ points, logLikelihoods, logRatios }: Tried, power: number): WeightedPoints {
  const logs = logRatios.map(
    (ratio, at) =>
      ratio + (logLikelihoods[at] > -Infinity ? power * logLikelihoods[at] : -Infinity),
  );
  return { points, weights: weightsFromLogs(logs) };
}

async function tryOut(
  evaluator: PointEvaluator,
  count: number,
  mixture?: Mixture,
  isRough = false,
): Promise<Tried> {
  const { problem, random } = evaluator;
  const propose = mixture?.propose ?? ((): Point => problem.prior.draw(random));
  const points = Array.from({ length: count }, propose);
  const tooFew = Math.min(count / 4, 2 * problem.prior.unknowns.length);
  for (const cutoffs of isRough ? [CUTOFFS.slice(0, 1), CUTOFFS] : [CUTOFFS]) {
    const logLikelihoods = await evaluator.logLikelihoods("likelihoods", points, { cutoffs });
    if (logLikelihoods.filter((log) => log > -Infinity).length <= tooFew) continue;
    const logRatios = points.map((point) => mixture?.logRatio(point) ?? 0);
    return { points, logLikelihoods, logRatios };
  }
  throw new LikelihoodError(
    `The data are all but impossible at the ${count} points tried. Check the columns and the priors, or give --noise.`,
  );
}

/** The largest power of the likelihood, up to 1, that leaves enough of the points in play. */
function powerFor(tried: Tried): number {
  const possible = effectiveSize(temperedBy(tried, 0).weights);
  const least = Math.min(LEAST_EFFECTIVE_SHARE * tried.points.length, possible / 2);
  let power = 1;
  while (power > 1e-9 && effectiveSize(temperedBy(tried, power).weights) < least) power *= 0.8;
  return power;
}

/** The master equation starts from one state. The words follow the sampler's name. */
export function obstacleInStarts({ experiments }: InferenceProblem): string | undefined {
  const [draw] = experiments.flatMap(({ setup }) => setup.prepared.startDraws);
  return draw && `cannot honour an initial value that is drawn ("${draw.owner}")`;
}

export const exact = defineSampler({
  name: "exact",
  summary: "Weighs points by their likelihood from the master equation; for small models",
  paper: "Warne, Baker and Simpson 2019",
  bias: "none",
  options: {},
  support: likelihood.support,
  defaultSamples: 1000,
  check(problem) {
    const obstacle = obstacleInStarts(problem);
    if (obstacle) throw new RefusalError(`--sampler exact ${obstacle}. Use --sampler auto.`);
    return 1;
  },
  async sample(evaluator, _, samples) {
    const { problem, random } = evaluator;
    const count = roundSize(problem);
    let mixture: Mixture | undefined;
    let power = 0;
    for (let round = 0; power < 1 && round < MOST_ROUNDS && !evaluator.isSpent; round++) {
      const tried = await tryOut(evaluator, count, mixture, true);
      power = powerFor(tried);
      mixture = new Mixture(problem.prior, temperedBy(tried, power), random, 1);
    }
    const affordable = evaluator.isSpent ? Math.min(count, samples) : samples;
    const tried = await tryOut(evaluator, affordable, mixture);
    return { ...temperedBy(tried, 1), acceptanceRate: null, isComplete: affordable === samples };
  },
});
