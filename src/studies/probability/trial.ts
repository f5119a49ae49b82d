// A trial is one round of the cross-entropy method (Rubinstein 1997): weighted paths under one set
// of biases, from which better biases are fitted. A hit is a path that met the condition, and the
// elite are the paths that came nearest.
import {
  Tuning,
  type WeightedKernel,
} from "../../methods/weighted/importance-sampling/definition.js";
import { effectiveSize, meanOf, powerSum, sumOf } from "../../numerics/statistics/weights.js";

/** The share of the paths that count as nearest to the goal. */
export const ELITE_SHARE = 0.01;

/** A bias is drawn towards its prior value as strongly as by this many firings, so it is never 0. */
const PRIOR_FIRINGS = 1;

/** Biases stay within what f32 can hold beside any rate. */
export const LARGEST_BIAS = 1e12;

export class Trial {
  readonly hits: Float64Array[];
  private readonly size: number;

  /** Each path is laid out as `Tuning` says. */
  constructor(
    readonly kernel: WeightedKernel,
    private readonly paths: Float64Array[],
  ) {
    this.hits = paths.filter((path) => path[Tuning.reached] > 0);
    this.size = kernel.biases.flat().length;
  }

  get hitShare(): number {
    return this.hits.length / this.paths.length;
  }

  /** The mean weight of a hit. */
  get hitWeight(): number {
    return meanOf(this.hits.map((path) => Math.exp(path[Tuning.logWeight])));
  }

  /** The probability of an arrival, roughly. */
  get chance(): number {
    return this.hitShare * this.hitWeight || 0;
  }

  /** The effective sample size of the hits. */
  get effectiveHits(): number {
    return sumOf(weightsOf(this.hits));
  }

  /** The effective hits for each path. */
  get worth(): number {
    return this.effectiveHits / this.paths.length;
  }

  /** For each reaction, the firings to expect on one of these paths. The biases must be constant. */
  expectedFirings(): number[] {
    return this.kernel.biases.map(
      ([bias], reaction) =>
        (bias * this.totals(this.paths, reaction, () => 1)[1]) / this.paths.length,
    );
  }

  /** The share of the paths that make up a reaction's expected firings. */
  exposedShare(reaction: number): number {
    const exposures = this.paths.map((path) => path[Tuning.firings + this.size + reaction]);
    return effectiveSize(exposures) / this.paths.length;
  }

  comesNearerThan(other: Trial): boolean {
    const [own, others] = [this, other].map((trial) => trial.elite(-Infinity).level);
    return own > others || this.hitShare > Math.min(2 * other.hitShare, (1 + other.hitShare) / 2);
  }

  /** The hits if they are many, or else the paths that came nearest, and nearer than `passed`. */
  elite(passed: number): { paths: Float64Array[]; level: number } {
    if (this.hitShare >= ELITE_SHARE) return { paths: this.hits, level: Infinity };
    const nearness = (path: Float64Array): number =>
      path[Tuning.reached] > 0 ? Infinity : path[Tuning.nearest];
    const sorted = Float64Array.from(this.paths, nearness).sort();
    const level = sorted[Math.floor((1 - ELITE_SHARE) * sorted.length)];
    // Where most paths tie, those that tie are no elite.
    const floor = Math.max(passed, sorted[sorted.length >> 1]);
    const paths = this.paths.filter((path) => nearness(path) >= level && nearness(path) > floor);
    return { paths, level: Math.max(level, floor) };
  }

  /**
   * The biases under which such paths are typical. `priors` are by reaction. Each of several sets
   * of paths counts as its effective number.
   */
  biasesFor(sets: Float64Array[][], priors: readonly number[]): number[][] {
    const [paths, weights] = [sets.flat(), sets.flatMap(weightsOf)];
    return this.eachBias((reaction, place) => {
      const [firings, expected] = this.totals(paths, place, (path) => weights[path]);
      return (firings + PRIOR_FIRINGS) / (expected + PRIOR_FIRINGS / priors[reaction]);
    });
  }

  /** With no elite to learn from, every reaction that could fire and hardly did is made to. */
  bolderBiases(): number[][] {
    const wanted = 10 * ELITE_SHARE * this.paths.length;
    const biases = this.kernel.biases.flat();
    return this.eachBias((_, place) => {
      const [, expected] = this.totals(this.paths, place, () => 1);
      return expected > 0 ? Math.max(biases[place], wanted / expected) : biases[place];
    });
  }

  private totals(
    paths: Float64Array[],
    place: number,
    weightOf: (path: number) => number,
  ): number[] {
    return [place, this.size + place].map((at) =>
      paths.reduce((sum, path, index) => sum + weightOf(index) * path[Tuning.firings + at], 0),
    );
  }

  private eachBias(biasOf: (reaction: number, place: number) => number): number[][] {
    return this.kernel.biases.map((bins, reaction) =>
      bins.map((_, bin) => {
        const bias = biasOf(reaction, reaction * bins.length + bin);
        return Math.max(1 / LARGEST_BIAS, Math.min(bias, LARGEST_BIAS));
      }),
    );
  }
}

/** In proportion to the likelihood ratios, and adding up to their effective number. */
function weightsOf(paths: Float64Array[]): number[] {
  const most = paths.reduce((top, path) => Math.max(top, path[Tuning.logWeight]), -Infinity);
  const weights = paths.map((path) => Math.exp(path[Tuning.logWeight] - most));
  const [sum, squares] = [1, 2].map((power) => powerSum(weights, 0, power));
  return weights.map((weight) => (weight * sum) / squares);
}
