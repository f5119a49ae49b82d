// Exact paths that carry derivatives along (Sheppard, Rathinam and Khammash 2012).
import { rateWithoutSlope } from "../../../backends/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { type Direction, type RateSlope, rateSlopesOf } from "../../coupled/sensitivity-kernels.js";
import type { Formulas } from "../../../backends/javascript/compile/formulas.js";
import type { JavaScriptMethod, Stepper, Stretch } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";

/** The direct method, with the slopes of the rates at hand. */
abstract class WithSlopes implements Stepper {
  readonly paths: [Path];
  protected readonly places: RateSlope[];
  protected readonly slopes: Float64Array;
  /** The network's last variables, which the method keeps. */
  protected readonly kept: Float64Array;
  private readonly formulas: Formulas;
  private readonly sums: RateSums;

  constructor(
    protected readonly replicate: Replicate,
    directions: Direction[],
  ) {
    const { program } = replicate;
    const path = new Path(replicate, { exact: true });
    const { variables } = program.network;
    const first = program.layout.starts.variable;
    this.paths = [path];
    this.places = rateSlopesOf(program.dynamics.propensities, directions);
    this.formulas = program.compile(this.places.map(({ value }) => value));
    this.slopes = new Float64Array(this.places.length);
    this.sums = new RateSums(path, replicate);
    const own = variables.filter(({ isKept }) => !isKept).length;
    this.kept = path.values.subarray(first + own, first + variables.length);
  }

  /** Time passes at the present rates. */
  protected abstract wait(duration: number): void;

  /** Fires the reaction, which is due now. */
  protected abstract fire(reaction: number): void;

  refresh(): void {
    this.sums.refresh();
  }

  advance({ until, turns }: Stretch): void {
    const { clock, random } = this.replicate;
    const { sums } = this;
    for (let turn = 0; turn < turns && !this.paths[0].interrupted; turn++) {
      this.updateSlopes();
      const wait = random.exponential() / sums.total;
      const left = clock.until(until);
      this.wait(Math.min(wait, left));
      if (wait > left) return clock.land(until);
      clock.tick(wait);
      this.fire(sums.choose());
      sums.update();
    }
  }

  private updateSlopes(): void {
    const { slopes, places } = this;
    const { values, rates } = this.paths[0];
    const { clock, program } = this.replicate;
    this.formulas.all(values, clock.time, slopes);
    for (let at = 0; at < slopes.length; at++) {
      const { reaction } = places[at];
      if (rates[reaction] > 0 ? Number.isFinite(slopes[at]) : slopes[at] === 0) continue;
      throw rateWithoutSlope(program.network.reactions[reaction].name, clock.time);
    }
  }
}

/** Girsanov's likelihood ratio, with the wait after the last firing, which the paper omits. */
class LikelihoodRatio extends WithSlopes {
  protected wait(duration: number): void {
    const { places, slopes, kept } = this;
    for (let at = 0; at < slopes.length; at++) kept[places[at].direction] -= duration * slopes[at];
  }

  protected fire(reaction: number): void {
    const { places, slopes, kept } = this;
    const path = this.paths[0];
    for (let at = 0; at < slopes.length; at++) {
      if (places[at].reaction !== reaction) continue;
      kept[places[at].direction] += slopes[at] / path.rates[reaction];
    }
    path.fire(reaction);
  }
}

/** The regularised pathwise derivative. */
class Pathwise extends WithSlopes {
  /** For each direction, the derivative of every reaction's own clock, and of the last firing's time. */
  private readonly lags: Float64Array[];
  private readonly shifts: Float64Array;
  private readonly integrands: Formulas;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(replicate: Replicate, { directions, integrands }: KernelNamed<"pathwise">) {
    super(replicate, directions);
    this.lags = directions.map(() => new Float64Array(this.paths[0].rates.length));
    this.shifts = new Float64Array(directions.length);
    this.integrands = replicate.program.compile(integrands);
    this.before = new Float64Array(integrands.length);
    this.after = new Float64Array(integrands.length);
  }

  start(): void {
    for (const values of [...this.lags, this.shifts]) values.fill(0);
  }

  protected wait(duration: number): void {
    const { places, slopes, lags } = this;
    for (let at = 0; at < slopes.length; at++) {
      lags[places[at].direction][places[at].reaction] += duration * slopes[at];
    }
  }

  protected fire(reaction: number): void {
    const { shifts, before, after, kept } = this;
    const path = this.paths[0];
    this.shiftFiring(reaction);
    if (this.replicate.clock.time <= this.replicate.job.times[0]) return path.fire(reaction);
    this.integrands.all(path.values, 0, before);
    path.fire(reaction);
    this.integrands.all(path.values, 0, after);
    for (let at = 0; at < kept.length; at++) {
      const integrand = at % before.length;
      kept[at] -= (after[integrand] - before[integrand]) * shifts[Math.floor(at / before.length)];
    }
  }

  /** The firing comes at the same reading of its own clock, whatever the parameter. */
  private shiftFiring(reaction: number): void {
    const { rates } = this.paths[0];
    this.lags.forEach((lags, direction) => {
      const shift = -lags[reaction] / rates[reaction];
      for (let at = 0; at < rates.length; at++) lags[at] += rates[at] * shift;
      lags[reaction] = 0;
      this.shifts[direction] += shift;
    });
  }
}

export const likelihoodRatio: JavaScriptMethod<KernelNamed<"likelihood-ratio">> = {
  refuses: ["delays", "rate-rules", "varying-rates"],
  remedy: "--estimator coupled",
  create: (replicate, { directions }) => new LikelihoodRatio(replicate, directions),
};

export const pathwise: JavaScriptMethod<KernelNamed<"pathwise">> = {
  refuses: likelihoodRatio.refuses,
  remedy: likelihoodRatio.remedy,
  create: (replicate, kernel) => new Pathwise(replicate, kernel),
};
