// Estimated-midpoint tau-leaping: Gillespie, J. Chem. Phys. 115, 1716 (2001).
// 1. Move the counts by half of the change expected in a leap of length τ (`length`).
// 2. Compute the propensities a_j there, and put the counts back.
// 3. Fire each reaction Poisson(a_j τ) times.
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import { midpointEstimator } from "../../../backends/javascript/leaping/midpoint.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

export const midpointTau: JavaScriptMethod<"midpoint-tau"> = {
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
