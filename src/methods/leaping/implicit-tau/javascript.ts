import { unsolvedLeap } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import { Newton } from "../../../backends/javascript/leaping/newton.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/**
 * A leap that takes the share `weight` of its mean from the rates at its end: all of it (Rathinam
 * et al. 2003), or half, by the trapezoidal rule (Cao and Petzold 2005).
 */
export const implicitTau: JavaScriptMethod<KernelNamed<"implicit-tau">> = {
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
