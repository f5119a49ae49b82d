import type { KernelNamed } from "../../methods/kernels.js";
import { poisson } from "../../numerics/poisson.js";
import { leapingOnGrid } from "../grid-leaping.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** Gillespie's (2001) tau-leap on a fixed grid. */
export const tau: Method<KernelNamed<"tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid }) {
    const path = new Path(unit, { exact: false });
    const { rates } = path;
    return leapingOnGrid(unit, path, grid, (length) => {
      for (let reaction = 0; reaction < rates.length; reaction++) {
        const firings = poisson(unit.random, rates[reaction] * length);
        if (firings > 0) path.react(reaction, firings);
      }
    });
  },
};
