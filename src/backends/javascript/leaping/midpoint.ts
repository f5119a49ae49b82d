// The estimated midpoint of a leap, which midpoint-tau, k-alpha and langevin share.
import type { Path, Replicate } from "../path/path.js";

/** Gives a function that sets a path's rates to those half way through a leap (Gillespie 2001). */
export function midpointEstimator({ program }: Replicate, path: Path): (length: number) => void {
  const { values, rates } = path;
  const start = new Float64Array(program.network.species.length);
  return (length) => {
    for (let species = 0; species < start.length; species++) {
      start[species] = values[species];
      values[species] = 0;
    }
    for (let at = 0; at < rates.length; at++) path.react(at, (rates[at] * length) / 2);
    for (let species = 0; species < start.length; species++) {
      const shift = path.hasRealCounts ? values[species] : Math.trunc(values[species]);
      values[species] = Math.max(0, start[species] + shift);
    }
    path.updateRates();
    values.set(start);
  };
}
