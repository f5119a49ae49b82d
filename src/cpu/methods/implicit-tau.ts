import { unsolvedLeap } from "../../methods/failures.js";
import type { KernelNamed } from "../../methods/kernels.js";
import { leapingOnGrid } from "../grid-leaping.js";
import { Firings } from "../leaping/firings.js";
import { Newton } from "../leaping/newton.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/**
 * A leap that takes the share `weight` of its mean from the rates at its end: all of it (Rathinam
 * et al. 2003), or half, by the trapezoidal rule (Cao and Petzold 2005).
 */
export const implicitTau: Method<KernelNamed<"implicit-tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid, weight, rounded }) {
    const path = new Path(unit, { exact: false, realCounts: !rounded });
    const firings = new Firings(unit, path);
    const newton = new Newton(unit, path);
    const { counts } = firings;
    return leapingOnGrid(unit, path, grid, (length) => {
      const implicit = weight * length;
      firings.drawPoisson(path.rates, length);
      newton.begin();
      for (let at = 0; at < counts.length; at++) counts[at] -= implicit * newton.before[at];
      if (!newton.solve(counts, implicit)) throw unsolvedLeap(unit.clock.time);
      for (let at = 0; at < counts.length; at++) {
        counts[at] += implicit * newton.after[at];
        if (rounded) counts[at] = Math.max(0, Math.round(counts[at]));
      }
      if (rounded) firings.applyBounded();
      else firings.apply();
    });
  },
};
