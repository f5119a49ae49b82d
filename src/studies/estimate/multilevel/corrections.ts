// What to expect of the pairs of a multilevel sum. Two paths of a pair part ever more rarely as the
// leaps get shorter, but as far as ever when they do. A small pilot of a fine pair then sees none
// of what makes up its variance, so it is judged by the coarser pairs too.
import { kurtosisOf } from "../../../numerics/statistics/moments.js";
import { withJumpsOf } from "../../sampling/intervals.js";
import type { LevelPilots } from "../../sampling/plan.js";
import type { Term } from "../../sampling/sample.js";

/** A variance with a larger kurtosis than this is mostly that of rare jumps. */
const HEAVY_KURTOSIS = 8;

export class Corrections {
  constructor(
    private readonly pilots: Pick<LevelPilots, "pairs" | "exactPairs">,
    private readonly ratio: number,
  ) {}

  pairAt(level: number): Term {
    return this.judged(this.pilots.pairs[level], level, this.pairVariances(level));
  }

  /** Undefined until it has a pilot. */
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

  /** The variance of jumps falls as the step does, and no variance much faster than its square. */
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
