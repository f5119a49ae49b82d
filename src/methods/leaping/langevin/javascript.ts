// The chemical Langevin equation, by Euler-Maruyama steps: Gillespie, J. Chem. Phys. 113, 297
// (2000).
// 1. Take the propensities a_j (`rates`) at the start of a step of length τ, or at its midpoint.
// 2. Fire each reaction a_j τ + sqrt(a_j τ) Z_j times, with Z_j standard normal. Counts are real.
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { midpointEstimator } from "../../../backends/javascript/leaping/midpoint.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

export const langevin: JavaScriptMethod<"langevin"> = {
  create(replicate, { grid, midpoint }) {
    const path = new Path(replicate, { exact: false, realCounts: true });
    const { rates } = path;
    const moveRatesToMidpoint = midpointEstimator(replicate, path);
    return leapingOnGrid(replicate, path, grid, (length) => {
      if (midpoint) moveRatesToMidpoint(length);
      for (let reaction = 0; reaction < rates.length; reaction++) {
        const mean = rates[reaction] * length;
        if (mean > 0)
          path.react(reaction, mean + Math.sqrt(mean) * replicate.random.zigguratNormal());
      }
    });
  },
};
