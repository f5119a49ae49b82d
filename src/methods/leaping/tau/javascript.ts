// Explicit tau-leaping with a fixed step: Gillespie, J. Chem. Phys. 115, 1716 (2001).
// 1. Freeze the propensities a_j (`path.rates`) for a leap of length τ (`length`).
// 2. Draw k_j (`firings.counts`) from Poisson(a_j τ), and fire each reaction that often.
//    A product that is drawn gets the sum of k_j draws, all made from the state before the leap.
// 3. Reset a negative count to 0, which the result reports.
import { type Leap, leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import type { FiringDrawer } from "../../../backends/host/firing-draws.js";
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

function burstingLeap(replicate: Replicate, path: Path, drawer: FiringDrawer): Leap {
  const firings = new Firings(replicate, path);
  const gains = new Float64Array(replicate.program.network.species.length);
  return (length) => {
    firings.drawPoisson(path.rates, length);
    for (let at = 0; at < firings.counts.length; at++)
      if (firings.counts[at] > 0) drawer.addBursts(at, firings.counts[at], gains);
    firings.apply();
    for (let at = 0; at < gains.length; at++) path.values[at] += gains[at];
    gains.fill(0);
  };
}

export const tau: JavaScriptMethod<"tau"> = {
  create(replicate, { grid }) {
    const path = new Path(replicate, { exact: false });
    const { drawer } = path.scheduler;
    const leap = drawer ? burstingLeap(replicate, path, drawer) : poissonLeap(replicate, path);
    return leapingOnGrid(replicate, path, grid, leap);
  },
};
