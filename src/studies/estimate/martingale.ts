// Martingale control variates. Backenköhler, Bortolussi and Wolf 2019 (arXiv:1905.00854) take their
// weights from moment equations; here they depend on the state, and are fitted to pilot paths.
//
// 1. Cut the time into panels. In each, a reaction's firings less the integral of its propensity have mean 0.
// 2. Fit weights by which these explain the outputs: see src/studies/sampling/controls.
// 3. On fresh exact paths, take the mean of each output less its weighted sum. It is unbiased whatever
//    the weights are.
import { martingale as kernel } from "../../methods/weighted/martingale/definition.js";
import { RefusalError } from "../../model/errors.js";
import { ControlSearch, MARTINGALE } from "../sampling/controls/search.js";
import { defineEstimator } from "./estimator.js";
import { warnedIfDearer } from "./monte-carlo.js";

export const martingale = defineEstimator({
  name: MARTINGALE,
  summary: "Exact paths less the noise that they drew; unbiased, and the best on most models",
  paper: kernel.paper,
  options: {},
  support: kernel.support,
  methods: ["direct"],
  shrinksWork: true,

  async plan(estimation) {
    const { sampler } = estimation;
    const { paths } = sampler.goal;
    await sampler.plainPilot();
    const search = new ControlSearch(sampler);
    await search.nextTrial(Infinity)?.run();
    if (!search.best) {
      const reason = search.obstacle ?? "--budget is too small for their pilot";
      throw new RefusalError(
        `Martingale controls cannot be fitted, since ${reason}. Use --estimator auto.`,
      );
    }
    for (;;) {
      const { best } = search;
      const trial = search.nextTrial(best.cost);
      const runCost = paths === undefined ? best.cost : paths * best.terms[0].cost;
      if (!trial || trial.cost > trial.share * runCost) return warnedIfDearer(estimation, best);
      await trial.run();
    }
  },
});
