// The states of an array's chains. One `Path` takes the state of each chain in turn, to work on it.
import { Path, type PathState, type Replicate } from "../../../backends/javascript/path/path.js";
import { RefusalError } from "../../../model/errors.js";
import { normalQuantile } from "../../../numerics/distributions/normal.js";
import { poissonQuantile } from "../../../numerics/distributions/poisson.js";
import { hilbertIndex } from "../../../numerics/qmc/hilbert.js";
import { Ranking } from "../../../numerics/qmc/ranking.js";
import type { ArrayKernel } from "./definition.js";
import { type ArrayPlan, arrayPlanOf } from "./plan.js";
import { keyOf, scoreOf, termOf } from "./score.js";

const MOST_VALUES = 2 ** 28;

function langevinQuantile(uniform: number, mean: number): number {
  return mean + Math.sqrt(mean) * normalQuantile(uniform);
}

export class Chains {
  readonly path: Path;
  readonly plan: ArrayPlan;
  readonly ranking: Ranking;
  /** The counts and variables of one chain, then those of the next. */
  private readonly states: Float64Array;
  private readonly width: number;
  /** For each reaction, the two words that randomise its coordinate in this leap. */
  private readonly seeds: Int32Array;
  private readonly entry: Int32Array;
  private readonly isLangevin: boolean;
  /** Where a uniform lies within the interval of its 32-bit word, so that chances below 2^-32 come out right. */
  private dither = 0.5;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: ArrayKernel,
  ) {
    this.width = replicate.program.layout.starts.parameter;
    if (kernel.chains * this.width > MOST_VALUES) {
      throw new RefusalError(
        `An array of ${kernel.chains} chains of this network needs over 2 GiB. Lower --paths.`,
      );
    }
    this.isLangevin = kernel.leap === "langevin";
    this.path = new Path(replicate, { exact: false, realCounts: this.isLangevin });
    this.plan = arrayPlanOf(replicate.job, kernel);
    this.ranking = new Ranking(this.plan.bits, this.plan.levels);
    this.states = new Float64Array(kernel.chains * this.width);
    this.seeds = new Int32Array(2 * this.path.rates.length);
    this.entry = new Int32Array(this.plan.axes.length);
  }

  /** Gives every chain the state of the path. */
  spread(): void {
    for (let chain = 0; chain < this.kernel.chains; chain++) this.store(chain);
  }

  randomise(): void {
    const { random } = this.replicate;
    for (let at = 0; at < this.seeds.length; at++) this.seeds[at] = random.word();
    this.dither = ((random.word() >>> 12) + 0.5) * 2 ** -20;
  }

  writeKeys(leap: number, from: number, to: number): void {
    const { path, entry } = this;
    const { form, axes, levels, scores } = this.plan;
    const { keys } = this.ranking;
    const score = scores[leap];
    for (let chain = from; chain < to; chain++) {
      this.load(chain);
      if (form === "score") {
        if (score.rateWeights.length > 0) path.updateRates();
        keys[0][chain] = keyOf(scoreOf(score, path.values, path.rates), levels[0].keyBits);
        continue;
      }
      const axisBits = levels[0].keyBits / axes.length;
      for (let axis = 0; axis < axes.length; axis++) {
        const term = termOf(score, axes[axis], path.values[axes[axis]]);
        if (form === "batch") keys[axis][chain] = keyOf(term, levels[axis].keyBits);
        else entry[axis] = keyOf(term, axisBits);
      }
      if (form === "hilbert") keys[0][chain] = hilbertIndex(entry, axisBits);
    }
  }

  /** Each chain leaps by the point that goes with its rank. */
  leap({ leap, length }: { leap: number; length: number }, from: number, to: number): void {
    const { path, seeds, dither, isLangevin } = this;
    const { points, pointOfRank, reactions, firstDimension, dimensionsPerLeap } = this.plan;
    const { ranks } = this.ranking;
    const { rates } = path;
    const first = firstDimension + leap * dimensionsPerLeap;
    for (let chain = from; chain < to; chain++) {
      const rank = leap === 0 ? chain : ranks[chain];
      const point = pointOfRank ? pointOfRank[rank] : rank;
      this.load(chain);
      path.updateRates();
      for (let at = 0; at < rates.length; at++) {
        const mean = rates[reactions[at]] * length;
        if (mean === 0) continue;
        const word = points.word(point, first + at, seeds[2 * at], seeds[2 * at + 1]);
        const uniform = (word + dither) * 2 ** -32;
        const firings = isLangevin
          ? langevinQuantile(uniform, mean)
          : poissonQuantile(uniform, mean);
        path.react(reactions[at], firings);
      }
      path.endLeap();
      this.store(chain);
    }
  }

  /** Does for each chain what has fallen due since `before`, and leaves that due for the path. */
  settle(before: PathState, from: number, to: number): void {
    for (let chain = from; chain < to; chain++) {
      this.path.restore(before, (this.seeds[0] >>> 8) * MOST_VALUES + chain);
      this.load(chain);
      this.path.settle();
      this.store(chain);
    }
    this.path.restore(before, 0);
  }

  /** The mean of each observable, summed about that of the first chain to keep its digits. */
  observe(out: Float64Array): void {
    const [origin, values] = [out.slice(), out.slice()];
    out.fill(0);
    for (let chain = 0; chain < this.kernel.chains; chain++) {
      this.load(chain);
      this.path.observe(values);
      if (chain === 0) origin.set(values);
      for (let at = 0; at < out.length; at++) out[at] += values[at] - origin[at];
    }
    for (let at = 0; at < out.length; at++) out[at] = origin[at] + out[at] / this.kernel.chains;
  }

  private load(chain: number): void {
    const { states, width } = this;
    const { values } = this.path;
    for (let at = 0; at < width; at++) values[at] = states[chain * width + at];
  }

  private store(chain: number): void {
    const { states, width } = this;
    const { values } = this.path;
    for (let at = 0; at < width; at++) states[chain * width + at] = values[at];
  }
}
