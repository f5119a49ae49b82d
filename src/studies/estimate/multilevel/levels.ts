// The two kinds of level: fixed steps (Anderson and Higham 2012), adaptive ones (Lester 2015).
import type { Job } from "../../../backends/contract.js";
import type { Kernel } from "../../../methods/kernels.js";
import type { LevelPilots } from "../../sampling/plan.js";
import type { LeapGrid } from "../../../methods/leaping/grid.js";

export interface Levels {
  count: number;
  /** About how many times more leaps a level takes than the one before. */
  ratio: number;
  /** The leaps of a path, where they are known without a pilot. Stops that events add are not counted. */
  leapsAt?(level: number): number;
  baseAt(level: number): Kernel;
  /** A path of the next level, and one of this. */
  pairAt(level: number): Kernel;
  exactPairAt(level: number): Kernel;
}

const MOST_LEVELS = 20;

/** Level l leaps refinement^l times between two stops. */
function fixedStepLevels({ times }: Job, refinement: number): Levels {
  const step = times[times.length - 1];
  const gridAt = (level: number): LeapGrid => ({ step, subdivision: refinement ** level });
  const stops = times.filter((time) => time > 0).length;
  return {
    count: MOST_LEVELS,
    ratio: refinement,
    leapsAt: (level) => stops * refinement ** level,
    baseAt: (level) => ({ name: "tau", grid: gridAt(level) }),
    pairAt: (level) => ({ name: "leap-pair", grid: gridAt(level), refinement }),
    exactPairAt: (level) => ({ name: "exact-pair", grid: gridAt(level) }),
  };
}

const FIRST_CONTROL = 0.3;
const CONTROL_RATIO = 3;
const MOST_CONTROLS = 10;

/** Each is a third of the one before. */
export function defaultControls(): number[] {
  return Array.from({ length: MOST_CONTROLS }, (_, at) => FIRST_CONTROL / CONTROL_RATIO ** at);
}

function adaptiveLevels(controls: readonly number[]): Levels {
  const { length: count } = controls;
  return {
    count,
    ratio: count > 1 ? (controls[0] / controls[count - 1]) ** (1 / (count - 1)) : CONTROL_RATIO,
    baseAt: (level) => ({ name: "adaptive-leap", control: controls[level] }),
    pairAt: (level) => {
      return { name: "adaptive-pair", control: controls[level], fineControl: controls[level + 1] };
    },
    exactPairAt: (level) => ({ name: "adaptive-exact-pair", control: controls[level] }),
  };
}

export function levelsOf(job: Job, scheme: LevelPilots["scheme"]): Levels {
  return "controls" in scheme
    ? adaptiveLevels(scheme.controls)
    : fixedStepLevels(job, scheme.refinement);
}
