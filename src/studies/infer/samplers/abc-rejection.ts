// ABC rejection. Pritchard, Seielstad, Perez-Lezaun and Feldman 1999, Molecular Biology and
// Evolution.
//
// 1. Draw a point θ from the prior, and simulate the data at it.
// 2. Accept the point if the simulation lies within the distance ε, `threshold`, of the data.
// 3. Repeat until there are enough samples.
import { acceptFromPrior, equallyWeighted, thresholdsOf } from "./acceptance.js";
import { abc, defineSampler } from "./sampler.js";

/** The draws that one sample is assumed to take, for the choice of a backend. */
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
    return { ...equallyWeighted(await acceptFromPrior(evaluator, request), count), thresholds };
  },
});
