import { rounded } from "../../src/formats/results/layout.js";
import { gene } from "../cases.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Group } from "../group.js";
import { pathsPerSecond } from "../timing.js";

/** (1.96 × 1110)², since D(1) has a standard deviation of 1110. */
const EXACT_PATHS_FOR_TOLERANCE_ONE = 4.7e6;

export const multilevel: Group = {
  name: "multilevel",
  async *lines({ backends: [backend], baseline }) {
    const exactSeconds = EXACT_PATHS_FOR_TOLERANCE_ONE / pathsPerSecond(await baseline(gene));
    const { result, cpuSeconds } = inFreshProcess("estimate", gene.file, {
      until: gene.until,
      observe: [gene.observe],
      estimator: "multilevel",
      tolerance: 1,
      seed: 1,
      backend,
    });
    if (!result.converged) throw new Error("The multilevel estimate did not converge.");
    yield {
      name: `multilevel, gene to ± 1, ${backend}`,
      value: exactSeconds / cpuSeconds,
      unit: "× baseline",
      atLeast: backend === "gpu" ? 60 : undefined,
      detail:
        `${rounded(result.estimates[0].value)} in ${rounded(cpuSeconds, 3)} CPU-s with start-up ` +
        `and pilots; baseline ${rounded(exactSeconds, 3)} CPU-s, extrapolated`,
    };
  },
};
