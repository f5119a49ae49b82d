import type { KernelNamed } from "../../methods/kernels.js";
import { leapingOnGrid } from "../grid-leaping.js";
import { Firings } from "../leaping/firings.js";
import { midpointEstimator } from "../leaping/midpoint.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** Gillespie's (2001) estimated-midpoint leap. */
export const midpointTau: Method<KernelNamed<"midpoint-tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid }) {
    const path = new Path(unit, { exact: false });
    const firings = new Firings(unit, path);
    const moveRatesToMidpoint = midpointEstimator(unit, path);
    return leapingOnGrid(unit, path, grid, (length) => {
      moveRatesToMidpoint(length);
      firings.drawPoisson(path.rates, length);
      firings.apply();
    });
  },
};
