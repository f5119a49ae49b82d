import { thresholdsOf, acceptFromPrior, equallyWeighted } from "./acceptance.js";
import { defineSampler, threshold, abc } from "./sampler.js";

/** For the choice of a backend, before any acceptance rate is known. */
export const ASSUMED_TRIES = 100;

export const abcRejection = defineSampler({
  name: "abc-rejection",
  summary: "Keeps the draws from the prior that come near the data; independent, but the dearest",
  paper: "Pritchard, Seielstad, Perez-Lezaun and Feldman 1999",
  ...abc,
  defaultSamples: 1000,
  check(problem, settings, samples) {
    thresholdsOf(problem, settings.threshold, [1, 1]);
    return ASSUMED_TRIES * samples;
  },
  async sample(evaluator, settings, count) {
    const thresholds = thresholdsOf(evaluator.problem, settings.threshold, [1, 1]);
    const request = { stage: "rejection", count, threshold: thresholds[0] };
    const accepted = await acceptFromPrior(evaluator, request);
    return {
      ...equallyWeighted(accepted),
      isComplete: accepted.points.length === count,
      thresholds,
    };
  },
});
