import type { KernelNamed } from "../../kernels.js";
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/** Gillespie's (2001) tau-leap on a fixed grid. */
export const tau: JavaScriptMethod<KernelNamed<"tau">> = {
  create(replicate, { grid }) {
    const path = new Path(replicate, { exact: false });
    const firings = new Firings(replicate, path);
    return leapingOnGrid(replicate, path, grid, (length) => {
      firings.drawPoisson(path.rates, length);
      firings.apply();
    });
  },
};
