// Predicts the variances of the corrections in a multilevel sum. At fine levels the coupled paths
// rarely differ, but then by a lot, so a small pilot can underestimate the variance. Each level is
// therefore also judged by the coarser ones.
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
