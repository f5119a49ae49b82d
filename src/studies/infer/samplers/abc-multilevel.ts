// Multilevel rejection ABC. Warne, Baker and Simpson 2018, Computational Statistics & Data
// Analysis, doi:10.1016/j.csda.2018.02.009.
//
// 1. Draw rejection samples at each of the falling thresholds, with half as many at each as at the
//    one before.
// 2. For each unknown, pair every sample with the same quantile of the marginal that the coarser
//    levels give.
// 3. Correct that marginal by the difference: a sample enters with a positive weight, and its
//    partner with a negative one.
import { OptionError } from "../../../model/errors.js";
import {
  meanOf,
  powerSum,
  sumOf,
  weightedQuantiles,
} from "../../../numerics/statistics/weights.js";
import { ASSUMED_TRIES } from "./abc-rejection.js";
import { type Accepted, acceptFromPrior, equallyWeighted, thresholdsOf } from "./acceptance.js";
import { abc, defineSampler, type Marginal } from "./sampler.js";

/** The pairs of a level are not independent, so the error comes from whole replicates. */
const REPLICATES = 8;
const MOST_SAMPLES = 2 ** 22;

type Signed = Omit<Marginal, "standardError">;

/** Each sample's coarse partner is the same quantile of the distribution that is known so far. */
function telescoped([first, ...finer]: number[][]): Signed {
  let known: Signed = { values: first, weights: first.map(() => 1 / first.length) };
  for (const values of finer) {
    const shares = values.map((_, rank) => (rank + 0.5) / values.length);
    const partners = weightedQuantiles(known.values, known.weights, shares);
    const weightsOf = (sign: number): number[] => values.map(() => sign / values.length);
    known = {
      values: [...known.values, ...values, ...partners],
      weights: [...known.weights, ...weightsOf(1), ...weightsOf(-1)],
    };
  }
  return known;
}

function marginalOf(levels: number[][]): Marginal {
  const replicates = Array.from({ length: REPLICATES }, (_, replicate) =>
    telescoped(levels.map((values) => values.filter((_, at) => at % REPLICATES === replicate))),
  );
  const means = replicates.map(({ values, weights }) =>
    sumOf(values.map((value, at) => value * weights[at])),
  );
  return {
    values: replicates.flatMap(({ values }) => values),
    weights: replicates.flatMap(({ weights }) => weights),
    standardError: Math.sqrt(powerSum(means, meanOf(means), 2) / (REPLICATES - 1) / REPLICATES),
  };
}

export const abcMultilevel = defineSampler({
  name: "abc-multilevel",
  summary: "Corrects many samples at a wide threshold by fewer at narrow ones; for marginals only",
  paper: "Warne, Baker and Simpson 2018",
  ...abc,
  defaultSamples: 400,
  check(problem, settings, samples) {
    const { length } = thresholdsOf(problem, settings.threshold, [2, Infinity]);
    if (samples >= 2 * REPLICATES && samples * 2 ** (length - 1) <= MOST_SAMPLES)
      return ASSUMED_TRIES * samples;
    throw new OptionError(
      `abc-multilevel takes --samples from ${2 * REPLICATES} at the last threshold, twice as many ` +
        `at each before it, and ${MOST_SAMPLES} at the most. Change --samples or --threshold.`,
    );
  },
  async sample(evaluator, settings, samples) {
    const { prior } = evaluator.problem;
    const given = thresholdsOf(evaluator.problem, settings.threshold, [2, Infinity]);
    const levels: Accepted[] = [];
    for (const [level, threshold] of given.entries()) {
      const count = samples * 2 ** (given.length - 1 - level);
      const request = { stage: `level ${level + 1}`, count, threshold };
      const kept = await acceptFromPrior(evaluator, request, level === 0 ? 2 * REPLICATES : 0);
      if (kept.points.length < 2 * REPLICATES) break;
      levels.push(kept);
    }
    const last = equallyWeighted(levels[levels.length - 1], samples);
    const values = levels.map((level) => level.points.map((point) => prior.valuesAt(point)));
    return {
      ...last,
      isComplete: levels.length === given.length && last.isComplete,
      thresholds: given.slice(0, levels.length),
      marginals: prior.unknowns.map((_, axis) =>
        marginalOf(values.map((level) => level.map((each) => each[axis]))),
      ),
    };
  },
});
