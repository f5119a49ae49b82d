// Explicit tau-leaping with a fixed step: Gillespie, J. Chem. Phys. 115, 1716 (2001).
// 1. Freeze the propensities a_j (`path.rates`) for a leap of length τ (`length`).
// 2. Draw k_j (`firings.counts`) from Poisson(a_j τ), and fire each reaction that often.
// 3. Reset a negative count to 0, which the result reports.
import { type Leap, leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

export function poissonLeap(replicate: Replicate, path: Path): Leap {
  const firings = new Firings(replicate, path);
  return (length) => {
    firings.drawPoisson(path.rates, length);
    firings.apply();
  };
}

export const tau: JavaScriptMethod<"tau"> = {
  create(replicate, { grid }) {
    const path = new Path(replicate, { exact: false });
    return leapingOnGrid(replicate, path, grid, poissonLeap(replicate, path));
  },
};
