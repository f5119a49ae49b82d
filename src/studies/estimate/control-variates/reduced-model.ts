// A user's reduced model as a control variate. Anderson and Higham 2012, Multiscale Modeling and
// Simulation.
//
// 1. Estimate E f(Y) from paths of the reduced model Y.
// 2. Add E[f(X) - f(Y)], from pairs in which the reactions of the same name fire together as far as
//    their rates allow.
import { targetOf } from "../../../formats/formula/text-reader.js";
import { prepareFromText, type Prepared } from "../../../formats/prepare-text.js";
import { featureWords, featuresOf } from "../../../model/analysis/features.js";
import { OptionError, RefusalError } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import type { Kind } from "../../../options/table.js";
import { isModel } from "../../setup/options.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import { multilevel } from "../multilevel/fixed-step.js";
import { planWithControl } from "./plan.js";

/** The command reads the file that it is given, and passes on the model. */
const modelKind: Kind<Model> = {
  expected: "a model: the value of await loadModel(file), parseModel(text) or defineModel(parts)",
  accepts: isModel,
  fromTexts: ([path]) => path,
};

/**
 * The reduced model takes those values of `--set` whose names it has, and must have all that is
 * observed.
 */
function prepareReduced({ sampler, preparation }: Estimation, reduced: Model): Prepared {
  const names = new Set(reduced.quantities.map(({ name }) => name));
  const set = Object.entries(preparation.set ?? {}).filter(([text]) =>
    names.has(targetOf(text).name),
  );
  const observe = sampler.job.network.observables.map(({ name }) => name);
  try {
    return prepareFromText(reduced, { ...preparation, observe, set: Object.fromEntries(set) });
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    throw new OptionError(
      `The reduced model must have all that is observed, so narrow --observe. ${error.message}`,
    );
  }
}

export const reducedModel = defineEstimator({
  name: "reduced-model",
  summary: "A cheaper model of your own, corrected by coupled pairs; unbiased",
  paper: "Anderson and Higham 2012",
  options: {
    reduced: {
      placeholder: "FILE",
      help: "the cheaper model; its reactions are coupled to those of the same name",
      kind: modelKind,
    },
  },
  support: multilevel.support,
  methods: multilevel.methods,
  refusesDraws: true,
  plan(estimation, { reduced }) {
    if (!reduced) throw new OptionError("--estimator reduced-model needs --reduced FILE.");
    const { network, parameterSet } = prepareReduced(estimation, reduced);
    for (const [feature, example] of featuresOf(network)) {
      if (feature === "timed-events") continue;
      throw new RefusalError(
        `A reduced model cannot have ${featureWords[feature]} ("${example}"). Take them out.`,
      );
    }
    const model = { network, parameterSets: parameterSet };
    return planWithControl(estimation, { estimator: "reduced-model", kind: "reduced", model });
  },
});
