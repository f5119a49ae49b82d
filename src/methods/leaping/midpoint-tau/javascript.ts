import type { KernelNamed } from "../../kernels.js";
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import { midpointEstimator } from "../../../backends/javascript/leaping/midpoint.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/** Gillespie's (2001) estimated-midpoint leap. */
export const midpointTau: JavaScriptMethod<KernelNamed<"midpoint-tau">> = {
  create(replicate, { grid }) {
    const path = new Path(replicate, { exact: false });
    const firings = new Firings(replicate, path);
    const moveRatesToMidpoint = midpointEstimator(replicate, path);
    return leapingOnGrid(replicate, path, grid, (length) => {
      moveRatesToMidpoint(length);
      firings.drawPoisson(path.rates, length);
      firings.apply();
    });
  },
};
