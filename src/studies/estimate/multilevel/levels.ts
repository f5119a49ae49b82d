// The two kinds of level, with fixed steps (Anderson and Higham 2012) or adaptive ones (Lester 2015),
// and the variances to expect of the corrections between them.
import type { Job } from "../../../backends/contract.js";
import type { Kernel } from "../../../methods/kernels.js";
import type { LeapGrid } from "../../../methods/leaping/grid.js";
import { kurtosisOf } from "../../../numerics/statistics/moments.js";
import { withJumpsOf } from "../../sampling/intervals.js";
import type { LevelPilots } from "../../sampling/plan.js";
import type { Term } from "../../sampling/sample.js";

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

/** A variance with a larger kurtosis than this is mostly that of rare jumps. */
const HEAVY_KURTOSIS = 8;

/**
 * Predicts the variances of the corrections in a multilevel sum. At fine levels the coupled paths
 * rarely differ, but then by a lot, so a small pilot can underestimate the variance. Each level is
 * therefore also judged by the coarser ones.
 */
export class Corrections {
  constructor(
    private readonly pilots: Pick<LevelPilots, "pairs" | "exactPairs">,
    private readonly ratio: number,
  ) {}

  pairAt(level: number): Term {
    return this.judged(this.pilots.pairs[level], level, this.pairVariances(level));
  }

  /** Undefined until the exact pair of that level has had a pilot. */
  exactPairAt(level: number): Term | undefined {
    const pilot = this.pilots.exactPairs[level];
    return pilot && this.judged(pilot, level, this.flooredVariances(pilot, level));
  }

  /** The exact pair is the sum of all finer leap pairs, whose variances fall as the step does. */
  varianceAbove(level: number): number[] {
    const { ratio } = this;
    const [known, share] = level in this.pilots.pairs ? [level, ratio] : [level - 1, 1];
    return this.pairVariances(known).map((variance) => (variance * share) / (ratio - 1));
  }

  private judged(pilot: Term, level: number, variances: number[]): Term {
    const coarser = this.pilots.pairs.slice(Math.max(0, level - 2), level).flat();
    return { ...withJumpsOf(pilot, [pilot, ...coarser]), variances };
  }

  private pairVariances(level: number): number[] {
    return this.flooredVariances(this.pilots.pairs[level], level);
  }

  private flooredVariances({ variances }: Term, level: number): number[] {
    const least = this.leastAfter(level - 1);
    return variances.map((variance, entry) => Math.max(variance, least?.[entry] ?? 0));
  }

  /**
   * The least variances to assume for the level after this one. The variance of rare jumps falls in
   * proportion to the step, and no variance falls much faster than the step's square.
   */
  private leastAfter(level: number): number[] | undefined {
    const { ratio } = this;
    if (!(level in this.pilots.pairs)) return undefined;
    const recent = this.pilots.pairs.slice(Math.max(0, level - 1), level + 1).flat();
    return this.pairVariances(level).map((variance, entry) => {
      const isHeavy = recent.some(({ moments }) => kurtosisOf(moments, entry) > HEAVY_KURTOSIS);
      return variance / (isHeavy ? 1.5 * ratio : 2 * ratio ** 2);
    });
  }
}
