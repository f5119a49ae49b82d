// Multilevel Monte Carlo with adaptive steps. Lester, Yates, Giles and Baker 2015, Journal of
// Chemical Physics, doi:10.1063/1.4904980.
//
// 1. Give each level a control parameter, which bounds the relative change of a count in one leap.
// 2. Couple the paths of two levels, though each chooses its own steps: they advance to whichever
//    step ends first.
// 3. Add up the base, the corrections and an exact correction, as with fixed steps.
//
// The paper's control parameters ξ are `controls`.
import { OptionError } from "../../../model/errors.js";
import { numberList } from "../../../options/kinds.js";
import { defineEstimator } from "../estimator.js";
import { biasOption, multilevel } from "./fixed-step.js";
import { defaultControls } from "./levels.js";
import { planMultilevel } from "./plan.js";

function areControls(controls: readonly number[]): boolean {
  const falls = controls.every((control, at) => control < (controls[at - 1] ?? 1e3));
  return falls && controls.length <= 20 && controls[controls.length - 1] > 1e-9;
}

export const adaptiveMultilevel = defineEstimator({
  name: "adaptive-multilevel",
  summary: "Multilevel with leaps that follow the state; for activity that changes over time",
  paper: "Lester, Yates, Giles and Baker 2015",
  options: {
    controls: {
      placeholder: "LIST",
      help: "by how much a leap may change a count, for each level; default: a pilot picks them",
      kind: numberList("falling numbers above 0, such as 0.3,0.1,0.03", areControls),
    },
    biased: biasOption,
  },
  support: multilevel.support,
  methods: multilevel.methods,
  plan(estimation, { controls, biased }) {
    if (biased && !controls) {
      throw new OptionError("--biased needs --controls, since the finest level sets the bias.");
    }
    return planMultilevel(estimation, {
      scheme: { controls: controls ?? defaultControls() },
      span: controls && [0, controls.length - 1],
      isBiased: biased,
    });
  },
});
