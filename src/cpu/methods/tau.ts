import type { KernelNamed } from "../../methods/kernels.js";
import { leapingOnGrid } from "../grid-leaping.js";
import { Firings } from "../leaping/firings.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** Gillespie's (2001) tau-leap on a fixed grid. */
export const tau: Method<KernelNamed<"tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid }) {
    const path = new Path(unit, { exact: false });
    const firings = new Firings(unit, path);
    return leapingOnGrid(unit, path, grid, (length) => {
      firings.drawPoisson(path.rates, length);
      firings.apply();
    });
  },
};
