// The leaping levels of the adaptive multilevel method: Lester, Yates, Giles and Baker, J. Chem.
// Phys. 142, 024113 (2015), doi:10.1063/1.4904980.
// 1. Each path plans the end of its own leap, by the rule for species with its `control` for ε.
// 2. Both paths advance to the earlier end, by coupled Poisson counts as in a pair on fixed grids.
// 3. A path whose leap has ended computes its propensities again, and plans the next leap.
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import type { JavaScriptMethod, Stepper } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { poissonLeap } from "../../leaping/tau/javascript.js";
import { jointLeap } from "../leap-pair/javascript.js";

/** Gives the end of a leap that starts now, at the path's present rates, and does not pass `cut`. */
export type LeapPlanner = (cut: number) => number;

export function controlledLeaps(replicate: Replicate, path: Path, control: number): LeapPlanner {
  const selector = new SpeciesSelector(replicate, path, control);
  return (cut) => {
    const { time } = replicate.clock;
    // A leap must move the clock, however fast the rates are.
    const length = Math.max(selector.propose(path.rates), 2 * Number.EPSILON * time);
    return Math.min(time + length, cut);
  };
}

function leapingBy(
  replicate: Replicate,
  controls: number[],
  leapOf: (paths: Path[]) => (length: number) => void,
): Stepper {
  const { clock } = replicate;
  const paths = controls.map(() => new Path(replicate, { exact: false }));
  const planners = paths.map((path, at) => controlledLeaps(replicate, path, controls[at]));
  const leap = leapOf(paths);
  const ends = new Float64Array(paths.length);
  return {
    paths,
    start: () => ends.fill(0),
    advance({ cut, iterations }) {
      for (let iteration = 0; iteration < iterations && clock.time < cut; iteration++) {
        let end = cut;
        for (let at = 0; at < paths.length; at++) {
          if (ends[at] <= clock.time) {
            paths[at].updateRates();
            ends[at] = planners[at](cut);
          }
          end = Math.min(end, ends[at]);
        }
        leap(end - clock.time);
        clock.land(end);
        clock.steps++;
        for (let at = 0; at < paths.length; at++) if (ends[at] === end) paths[at].endLeap();
      }
    },
  };
}

export const adaptiveLeap: JavaScriptMethod<"adaptive-leap"> = {
  create: (replicate, { control }) =>
    leapingBy(replicate, [control], ([path]) => poissonLeap(replicate, path)),
};

export const adaptivePair: JavaScriptMethod<"adaptive-pair"> = {
  create: (replicate, { control, fineControl }) =>
    leapingBy(replicate, [fineControl, control], (paths) => jointLeap(replicate, paths)),
};
