// Implicit tau-leaping: Rathinam, Petzold, Cao and Gillespie, J. Chem. Phys. 119, 12784 (2003).
// With `weight` w = 1/2 in place of 1, the trapezoidal rule: Cao and Petzold, Proc. FOSBE, 149
// (2005).
// 1. Draw P_j from Poisson(a_j(x) τ), at the state x where the leap starts.
// 2. Solve y = x + Σ ν_j (P_j + w τ (a_j(y) - a_j(x))) for y, by Newton's method.
// 3. Round the firings in brackets, unless counts are real, and take back any that leave a count
//    negative.
import { unsolvedLeap } from "../../../model/failures.js";
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import { Newton } from "../../../backends/javascript/leaping/stiff/newton.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

export const implicitTau: JavaScriptMethod<"implicit-tau"> = {
  create(replicate, { grid, weight, rounded }) {
    const path = new Path(replicate, { exact: false, realCounts: !rounded });
    const firings = new Firings(replicate, path);
    const newton = new Newton(replicate, path);
    const { counts } = firings;
    return leapingOnGrid(replicate, path, grid, (length) => {
      const implicit = weight * length;
      firings.drawPoisson(path.rates, length);
      newton.begin();
      for (let at = 0; at < counts.length; at++) counts[at] -= implicit * newton.before[at];
      if (!newton.solve(counts, implicit)) throw unsolvedLeap(replicate.clock.time);
      for (let at = 0; at < counts.length; at++) {
        counts[at] += implicit * newton.after[at];
        if (rounded) counts[at] = Math.max(0, Math.round(counts[at]));
      }
      if (rounded) firings.applyBounded();
      else firings.apply();
    });
  },
};
