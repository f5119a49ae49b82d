// Faults that other simulators have had, tried with every method on each backend that has it.
import { exactVariants, leapVariants } from "../../test/support/methods.js";
import { canTry, scoresOf, stepsOf, type Trial } from "../../test/support/pitfall-trial.js";
import { pitfalls as all } from "../../test/support/pitfalls.js";
import { backends, type Case, drawsOf, type Suite } from "../suite.js";

/** `direct` always takes the most paths; the others, as many as this work allows. */
const MOST_PATHS = 100_000;
const MOST_STEPS = 500_000;

function caseOf(trial: Trial): Case {
  const { pitfall, variant, backend } = trial;
  const affordable = variant.title === "direct" ? Infinity : MOST_STEPS / stepsOf(trial);
  return {
    name: `${variant.title}, ${backend}: ${pitfall.title}`,
    async run() {
      let worst = NaN;
      for (const draw of drawsOf(Math.ceil(Math.min(MOST_PATHS, affordable)))) {
        worst = Math.max(...(await scoresOf(trial, draw)));
        if (worst <= 4) return {};
      }
      return { misses: [`an answer is ${worst.toFixed(1)} standard errors off`] };
    },
  };
}

export const pitfalls: Suite = {
  name: "pitfalls",
  cases: () =>
    [...exactVariants, ...leapVariants]
      .flatMap((variant) => backends.map((backend) => ({ variant, backend })))
      .flatMap((runner) => all.map((pitfall) => ({ ...runner, pitfall })))
      .filter(canTry)
      .map(caseOf),
};
