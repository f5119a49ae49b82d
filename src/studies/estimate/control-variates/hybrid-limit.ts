// The hybrid (thermodynamic) limit as a control variate. Levien and Bressloff 2017, Journal of
// Computational Physics.
//
// 1. Build the limit Y: the slow reactions stay random, and the others follow rate equations
//    between their firings.
// 2. Estimate E f(Y) from cheap paths of the limit.
// 3. Add E[f(X) - f(Y)], from pairs of the exact model X and the limit whose slow reactions are
//    coupled.
import { OptionError } from "../../../model/errors.js";
import { reactionsNamed } from "../../../model/network.js";
import { hybridLimit as limitOf } from "../../../model/transforms/hybrid-limit.js";
import { reactionNames } from "../../../options/kinds.js";
import { defineEstimator } from "../estimator.js";
import { planWithControl } from "./plan.js";

export const hybridLimit = defineEstimator({
  name: "hybrid-limit",
  summary: "Rate equations between a few slow reactions, corrected by coupled pairs; unbiased",
  paper: "Levien and Bressloff 2017",
  options: {
    slow: {
      placeholder: "NAMES",
      help: "the reactions that stay random in the limit, such as those of a gene",
      kind: reactionNames,
    },
    negligible: {
      placeholder: "NAMES",
      help: "the reactions to leave out of the limit; all others follow rate equations",
      kind: reactionNames,
    },
  },
  support: { cpu: [] },
  methods: ["direct"],
  refusesDraws: true,
  plan(estimation, settings) {
    if (!settings.slow) {
      throw new OptionError("--estimator hybrid-limit needs --slow, with the names of reactions.");
    }
    const { job } = estimation.sampler;
    const { reactions } = job.network;
    const slow = reactionsNamed(job.network, settings.slow, "--slow");
    const negligible = reactionsNamed(job.network, settings.negligible ?? [], "--negligible");
    const model = limitOf(job, {
      slow: reactions.filter((_, at) => slow.includes(at)),
      fast: reactions.filter((_, at) => !slow.includes(at) && !negligible.includes(at)),
    });
    return planWithControl(estimation, { estimator: "hybrid-limit", kind: "limit", model });
  },
});
