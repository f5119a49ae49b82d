import type { KernelNamed } from "../../methods/kernels.js";
import { poisson } from "../../numerics/poisson.js";
import { LeapCursor } from "../leap-cursor.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** Gillespie's (2001) tau-leap on a fixed grid. */
export const tau: Method<KernelNamed<"tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid }) {
    const { clock, random } = unit;
    const path = new Path(unit, { exact: false });
    const { rates } = path;
    const cursor = new LeapCursor(grid);
    return {
      paths: [path],
      start: () => cursor.reset(),
      advance({ cut, turns }) {
        cursor.aim(clock.time, cut);
        for (let turn = 0; turn < turns && !path.interrupted; turn++) {
          path.updateRates();
          for (let reaction = 0; reaction < rates.length; reaction++) {
            const firings = poisson(random, rates[reaction] * cursor.length);
            if (firings > 0) path.react(reaction, firings);
          }
          clock.land(cursor.end);
          clock.steps++;
          path.endLeap();
          if (!cursor.next()) return;
        }
      },
    };
  },
};
