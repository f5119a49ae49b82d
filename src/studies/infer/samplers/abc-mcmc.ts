// ABC-MCMC. Marjoram, Molitor, Plagnol and Tavaré 2003, Proceedings of the National Academy of
// Sciences, doi:10.1073/pnas.0306899100.
//
// 1. Start each chain from a sample of ABC rejection.
// 2. Propose a normal step, and simulate the data at the new point.
// 3. If the simulation lies within the distance ε, `threshold`, of the data, move with the
//    Metropolis probability of the prior. Otherwise stay.
import { GaussianStep, spreadOf } from "../../../numerics/distributions/gaussian.js";
import { isWithin, thresholdsOf, acceptFromPrior } from "./acceptance.js";
import { chainLength, outcomeOf, runChains } from "./chains.js";
import { chains, defineSampler, threshold, abc } from "./sampler.js";
import { ASSUMED_TRIES } from "./abc-rejection.js";

/** Enough starting points to estimate the covariance of the steps. */
const LEAST_STARTS = 32;

export const abcMcmc = defineSampler({
  name: "abc-mcmc",
  summary: "Markov chains that move only where a simulation comes near the data; they can stick",
  paper: "Marjoram, Molitor, Plagnol and Tavaré 2003",
  ...abc,
  options: { threshold, chains },
  defaultSamples: 200_000,
  check(problem, settings, samples) {
    thresholdsOf(problem, settings.threshold, [1, 1]);
    chainLength(samples, settings.chains);
    return samples + ASSUMED_TRIES * Math.max(LEAST_STARTS, settings.chains);
  },
  rounds: ({ chains }, samples) => samples / chains,
  /** The chains start from rejection samples, so that they need no burn-in. */
  async sample(evaluator, settings, samples) {
    const { problem } = evaluator;
    const thresholds = thresholdsOf(problem, settings.threshold, [1, 1]);
    const count = Math.max(LEAST_STARTS, settings.chains);
    const request = { stage: "starting points", count, threshold: thresholds[0] };
    const { points } = await acceptFromPrior(evaluator, request, count);
    const length = chainLength(samples, settings.chains);
    const starts = points.slice(0, settings.chains).map((point) => ({ point, logLikelihood: 0 }));
    const traces = await runChains(evaluator, starts, {
      length,
      step: new GaussianStep(spreadOf(points).covariance, 2, problem.prior.grain),
      looksAhead: true,
      logLikelihoods: async (proposed) =>
        (await evaluator.distances("chains", proposed)).map((distance) =>
          isWithin(distance, thresholds[0]) ? 0 : -Infinity,
        ),
    });
    return { ...outcomeOf(evaluator, traces, length), thresholds };
  },
});
