// Two coupled tau-leap paths on nested grids: Anderson and Higham, Multiscale Model. Simul. 10, 146
// (2012).
// 1. Freeze the fine path's propensities for a fine leap, and the coarse path's for M
//    (`refinement`) of them.
// 2. In each fine leap, fire both paths by one Poisson count at the lesser of their two
//    propensities.
// 3. Fire the path with the greater propensity by another Poisson count, at the difference.
import type { KernelNamed } from "../../kernels.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import type { RandomStream } from "../../../numerics/random/stream.js";
import { LeapCursor } from "../../../backends/javascript/leaping/leap-cursor.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/** Both paths take the firings of the lesser rate, and one of them also those of the excess. */
export function leapTogether(
  [left, right]: [Path, Path],
  length: number,
  random: RandomStream,
): void {
  for (let reaction = 0; reaction < left.rates.length; reaction++) {
    const gap = left.rates[reaction] - right.rates[reaction];
    const shared = poisson(random, (gap > 0 ? right : left).rates[reaction] * length);
    const extra = poisson(random, Math.abs(gap) * length);
    if (shared + extra === 0) continue;
    left.react(reaction, gap > 0 ? shared + extra : shared);
    right.react(reaction, gap > 0 ? shared : shared + extra);
  }
}

export const leapPair: JavaScriptMethod<KernelNamed<"leap-pair">> = {
  create(replicate, { grid, refinement }) {
    const { clock, random } = replicate;
    const paths: [Path, Path] = [
      new Path(replicate, { exact: false }),
      new Path(replicate, { exact: false }),
    ];
    const [fine, coarse] = paths;
    const cursor = new LeapCursor({ step: grid.step, subdivision: grid.subdivision * refinement });
    /** The fine leaps that the present coarse leap has had. */
    let part = 0;
    return {
      paths,
      start() {
        cursor.reset();
        part = 0;
      },
      advance({ cut, iterations }) {
        cursor.aim(clock.time, cut);
        for (let iteration = 0; iteration < iterations; iteration++) {
          if (part === 0) coarse.updateRates();
          fine.updateRates();
          leapTogether(paths, cursor.length, random);
          clock.land(cursor.end);
          clock.steps++;
          fine.endLeap();
          part = (part + 1) % refinement;
          if (part === 0) coarse.endLeap();
          if (!cursor.next()) return;
        }
      },
    };
  },
};
