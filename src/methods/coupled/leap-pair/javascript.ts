// Two coupled tau-leap paths on nested grids: Anderson and Higham, Multiscale Model. Simul. 10, 146
// (2012).
// 1. Freeze the fine path's propensities for a fine leap, and the coarse path's for M
//    (`refinement`) of them.
// 2. In each fine leap, fire both paths by one Poisson count at the lesser of their two
//    propensities.
// 3. Fire the path with the greater propensity by another Poisson count, at the difference.
import { poissonCounts } from "../../../numerics/distributions/poisson-counts.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import type { Leap } from "../../../backends/javascript/leaping/grid-leaping.js";
import { LeapCursor } from "../../../backends/javascript/leaping/leap-cursor.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

/** Gives a leap in which both paths take the firings of the lesser rate, and one also those of the excess. */
export function jointLeap(replicate: Replicate, [left, right]: readonly Path[]): Leap {
  const [onLeft, onRight] = [left, right].map((path) => new Firings(replicate, path));
  const reactions = left.rates.length;
  // The lesser rates, and then the excesses.
  const [rates, counts] = [0, 1].map(() => new Float64Array(2 * reactions));
  return (length) => {
    for (let at = 0; at < reactions; at++) {
      rates[at] = Math.min(left.rates[at], right.rates[at]);
      rates[reactions + at] = Math.abs(left.rates[at] - right.rates[at]);
    }
    poissonCounts(replicate.random, rates, length, counts);
    for (let at = 0; at < reactions; at++) {
      const toLeft = Number(left.rates[at] > right.rates[at]) * counts[reactions + at];
      onLeft.counts[at] = counts[at] + toLeft;
      onRight.counts[at] = counts[at] + counts[reactions + at] - toLeft;
    }
    onLeft.apply();
    onRight.apply();
  };
}

export const leapPair: JavaScriptMethod<"leap-pair"> = {
  create(replicate, { grid, refinement }) {
    const { clock } = replicate;
    const paths = [0, 1].map(() => new Path(replicate, { exact: false }));
    const [fine, coarse] = paths;
    const leap = jointLeap(replicate, paths);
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
          leap(cursor.length);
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
