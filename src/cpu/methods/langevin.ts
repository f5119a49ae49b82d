import type { KernelNamed } from "../../methods/kernels.js";
import { leapingOnGrid } from "../grid-leaping.js";
import { midpointEstimator } from "../leaping/midpoint.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** The chemical Langevin equation by Euler and Maruyama's steps (Gillespie 2001). */
export const langevin: Method<KernelNamed<"langevin">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid, midpoint }) {
    const path = new Path(unit, { exact: false, realCounts: true });
    const { rates } = path;
    const moveRatesToMidpoint = midpointEstimator(unit, path);
    return leapingOnGrid(unit, path, grid, (length) => {
      if (midpoint) moveRatesToMidpoint(length);
      for (let reaction = 0; reaction < rates.length; reaction++) {
        const mean = rates[reaction] * length;
        if (mean > 0) path.react(reaction, mean + Math.sqrt(mean) * unit.random.normal());
      }
    });
  },
};
