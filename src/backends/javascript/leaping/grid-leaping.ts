// The stepper of any method that takes one path over a fixed grid.
import { FrozenRates } from "./frozen-rates.js";
import { LeapCursor } from "./leap-cursor.js";
import type { Stepper } from "../method.js";
import type { Path, Replicate } from "../path/path.js";
import type { LeapGrid } from "../../../methods/leaping/grid.js";

/** Changes a path's counts by one leap. The clock and the rates are those of the leap's start. */
export type Leap = (length: number) => void;

export function leapingOnGrid(
  replicate: Replicate,
  path: Path,
  grid: LeapGrid,
  leap: Leap,
): Stepper {
  const { clock } = replicate;
  const frozenRates = new FrozenRates(replicate, path);
  const cursor = new LeapCursor(grid);
  return {
    paths: [path],
    start: () => cursor.reset(),
    advance({ cut, iterations }) {
      cursor.aim(clock.time, cut);
      for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
        frozenRates.update();
        leap(cursor.length);
        clock.land(cursor.end);
        clock.steps++;
        path.endLeap();
        if (!cursor.next()) return;
      }
    },
  };
}
