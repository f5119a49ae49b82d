import { rounded } from "../../src/results/layout.js";
import { gene } from "../cases.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Group } from "../group.js";
import { pathsPerSecond } from "../timing.js";

/** (1.96 × 1110)², since D(1) has a standard deviation of 1110. */
const EXACT_PATHS_FOR_TOLERANCE_ONE = 4.7e6;

const goals = [
  { estimator: "multilevel", tolerance: 1, atLeast: 60 },
  { estimator: "auto", tolerance: 0.3, atLeast: 400 },
  { estimator: "auto", tolerance: 0.1, atLeast: 10_000 },
];

export const multilevel: Group = {
  name: "multilevel",
  needs: ["compiler"],
  async *lines({ backends: [fastest], baseline }) {
    const rate = pathsPerSecond(await baseline(gene));
    for (const { estimator, tolerance, atLeast } of goals) {
      const exactSeconds = EXACT_PATHS_FOR_TOLERANCE_ONE / tolerance ** 2 / rate;
      const { result, seconds, traffic } = inFreshProcess("estimate", gene.file, {
        until: gene.until,
        observe: [gene.observe],
        estimator,
        tolerance,
        seed: 1,
        backend: estimator === "auto" ? "auto" : fastest,
      });
      if (!result.converged) throw new Error(`The ${estimator} estimate did not converge.`);
      const { backend } = result.run;
      yield {
        name: `${estimator}, gene to ± ${tolerance}, ${backend}`,
        value: exactSeconds / seconds,
        unit: "× baseline",
        atLeast: estimator === "auto" || backend === "gpu" ? atLeast : undefined,
        detail:
          `${rounded(result.estimates[0].value)} by ${result.estimator} in ` +
          `${rounded(seconds, 3)} s with start-up and pilots; ` +
          `baseline ${rounded(exactSeconds, 3)} s, extrapolated`,
        traffic,
      };
    }
  },
};
