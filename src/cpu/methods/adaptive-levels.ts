// The leaping levels of Lester and others (2015). Each path of a pair keeps to its own leaps, and
// the two are advanced to whichever leap ends first.
import type { KernelNamed } from "../../methods/kernels.js";
import { Firings } from "../leaping/firings.js";
import { SpeciesSelector } from "../leaping/species-selector.js";
import type { Method, Stepper } from "../method.js";
import { Path, type Unit } from "../path.js";
import { leapTogether } from "./leap-pair.js";

/** Gives the end of a leap that starts now, at the path's present rates, and does not pass `cut`. */
export type LeapPlanner = (cut: number) => number;

export function controlledLeaps(unit: Unit, path: Path, control: number): LeapPlanner {
  const selector = new SpeciesSelector(unit, path, control);
  return (cut) => {
    const { time } = unit.clock;
    // A leap must move the clock, however fast the rates are.
    const length = Math.max(selector.propose(path.rates), 2 * Number.EPSILON * time);
    return Math.min(time + length, cut);
  };
}

function leapingBy(
  unit: Unit,
  controls: number[],
  leapOf: (paths: Path[]) => (length: number) => void,
): Stepper {
  const { clock } = unit;
  const paths = controls.map(() => new Path(unit, { exact: false }));
  const planners = paths.map((path, at) => controlledLeaps(unit, path, controls[at]));
  const leap = leapOf(paths);
  const ends = new Float64Array(paths.length);
  return {
    paths,
    start: () => ends.fill(0),
    advance({ cut, turns }) {
      for (let turn = 0; turn < turns && clock.time < cut; turn++) {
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

export const adaptiveLeap: Method<KernelNamed<"adaptive-leap">> = {
  refuses: ["delays", "rate-rules", "state-timing"],
  create: (unit, { control }) =>
    leapingBy(unit, [control], ([path]) => {
      const firings = new Firings(unit, path);
      return (length) => {
        firings.drawPoisson(path.rates, length);
        firings.apply();
      };
    }),
};

export const adaptivePair: Method<KernelNamed<"adaptive-pair">> = {
  refuses: adaptiveLeap.refuses,
  create: (unit, { control, fineControl }) =>
    leapingBy(unit, [fineControl, control], (paths) => (length) => {
      leapTogether(paths as [Path, Path], length, unit.random);
    }),
};
