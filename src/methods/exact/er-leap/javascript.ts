// Exact R-leaping: Mjolsness, Orendorff, Chatelain and Koumoutsakos, UCI ICS report 08-09 (2008).
// 1. Bound each propensity from below and above (`lower`, `upper`) over the next L (`length`)
//    firings.
// 2. Propose L firings from the upper bounds, and their duration from the sum of the lower ones.
// 3. Accept at once with the probability that the bounds guarantee. Otherwise try the tighter
//    bounds that the drawn firings give (`judge`), which the paper does not have. If those leave it
//    open, put the firings in a random order, and accept with their exact probability (`replay`).
import { multinomial } from "../../../numerics/distributions/binomial.js";
import { erlang } from "../../../numerics/distributions/gamma.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import type { Program } from "../../../compiler/float64/program.js";
import { ExactRuns } from "../../../backends/javascript/leaping/exact-runs.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";

/** A shorter leap costs more than its events, which are then taken one by one, this many in a row. */
const SHORTEST_LEAP = 16;
const SINGLE_EVENTS = 256;

const LONGEST_LEAP = 2 ** 16;

/** What a leap costs, over what each of its events adds if it is not accepted at once. */
const LEAP_COST = 12;

/** A length that the user has fixed is lowered where the chance of acceptance is about 5%. */
const MOST_LOG_ODDS = 3;

/** Where nearly all leaps are accepted, bounds reach this share further, and so serve for several. */
const [SLACK, MOST_LOG_ODDS_WITH_SLACK] = [0.25, 0.1];

/** For each species, the most that one firing takes away and adds. */
type LargestChanges = Record<"down" | "up", Float64Array>;

/** Nothing unless every law is known to rise with the counts, and no firing can trigger an event. */
function largestChangesOf({
  model,
  traits,
  changes,
  network,
}: Program): LargestChanges | undefined {
  if (traits.some((own) => own !== 0) || model.massAction.includes(undefined)) {
    return undefined;
  }
  const [down, up] = [0, 1].map(() => new Float64Array(network.species.length));
  changes.items.forEach((species, at) => {
    down[species] = Math.max(down[species], -changes.amounts[at]);
    up[species] = Math.max(up[species], changes.amounts[at]);
  });
  return { down, up };
}

class ErLeap implements Stepper {
  readonly paths: [Path];
  private readonly exactRuns: ExactRuns;
  private readonly largestChanges?: LargestChanges;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** For each reaction, a bound on the logarithm of upper over lower: log x is at most x - 1. */
  private readonly gaps: Float64Array;
  private readonly drawn: Firings;
  private readonly firings: Float64Array;
  private readonly rates: Float64Array;
  /** Values like the path's, with other counts. */
  private readonly trial: Float64Array;
  private readonly atStop: Float64Array;
  /** The least and the greatest counts for which the bounds hold. */
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  /** The length of the leap for which they were made; 0 if they are out of date. */
  private boundedLength = 0;
  private spacings = new Float64Array(0);
  private lowerSum = NaN;
  private upperSum = NaN;
  private slack = 0;
  private length = SHORTEST_LEAP;

  constructor(
    private readonly replicate: Replicate,
    private readonly fixedLength?: number,
  ) {
    this.exactRuns = new ExactRuns(replicate);
    this.paths = [this.exactRuns.path];
    this.largestChanges = replicate.program.once(largestChangesOf);
    this.drawn = new Firings(replicate, this.paths[0]);
    this.firings = this.drawn.counts;
    const { rates, values } = this.paths[0];
    [this.lower, this.upper, this.gaps, this.rates] = [0, 1, 2, 3].map(() => rates.slice());
    [this.trial, this.atStop] = [values.slice(), values.slice()];
    const { species } = replicate.program.network;
    [this.lowest, this.highest] = [0, 1].map(() => new Float64Array(species.length));
  }

  start(replicateIndex: number): void {
    this.exactRuns.start(replicateIndex);
    if (!this.largestChanges) this.exactRuns.left = Infinity;
    this.length = this.fixedLength ?? SHORTEST_LEAP;
    this.slack = 0;
  }

  refresh(): void {
    this.exactRuns.refresh();
    this.trial.set(this.paths[0].values);
    this.boundedLength = 0;
  }

  advance(timeWindow: TimeWindow): void {
    const { exactRuns, largestChanges } = this;
    const { clock } = this.replicate;
    const { until, iterations } = timeWindow;
    if (!largestChanges || exactRuns.left > 0) return exactRuns.advance(timeWindow, until);
    for (let iteration = 0; iteration < iterations && clock.until(until) > 0; iteration += 16) {
      const length = this.boundsHold(largestChanges)
        ? this.boundedLength
        : this.plan(largestChanges);
      if (length === 1) return exactRuns.begin(SINGLE_EVENTS);
      this.leap(length, timeWindow);
    }
  }

  /**
   * Gives the next leap's length, with its bounds in place. The sums of the bounds differ by a share
   * `gap`, which grows as L, and about 2 L `gap` of the leaps are in doubt. So the cost of an event is
   * least where 4 L³ `gap` is L times `LEAP_COST`, and each leap takes one Newton step towards that.
   */
  private plan(largestChanges: LargestChanges): number {
    const { fixedLength } = this;
    const shortest = fixedLength === undefined ? SHORTEST_LEAP : 2;
    this.boundedLength = 0;
    for (let length = this.length; length >= shortest; length >>= 1) {
      this.bound(largestChanges, length);
      const gap = this.upperSum / this.lowerSum - 1;
      if (!(gap >= 0 && gap * length <= MOST_LOG_ODDS && this.lowerSum > 0)) continue;
      if (fixedLength !== undefined) return length;
      this.slack = gap * length < MOST_LOG_ODDS_WITH_SLACK ? SLACK : 0;
      const growth = (2 + LEAP_COST / (4 * gap * length * length)) / 3;
      const best = Math.min(growth * length + 0.5, 4 * length, LONGEST_LEAP) | 0;
      this.length = Math.max(shortest, best);
      return best >= shortest ? (this.boundedLength = length) : 1;
    }
    return 1;
  }

  /** Whether the last bounds serve for another leap of their length. */
  private boundsHold({ down, up }: LargestChanges): boolean {
    const { lowest, highest } = this;
    const { values } = this.paths[0];
    const reach = this.boundedLength - 1;
    for (let at = 0; at < up.length; at++) {
      if (values[at] + reach * up[at] > highest[at]) return false;
      if (values[at] - reach * down[at] < lowest[at]) return false;
    }
    return reach > 0;
  }

  private bound({ down, up }: LargestChanges, length: number): void {
    const { trial, lower, upper, lowest, highest } = this;
    const { values } = this.paths[0];
    const { propensities } = this.replicate.program;
    const reach = length - 1 + Math.floor(this.slack * length);
    for (let at = 0; at < up.length; at++) trial[at] = highest[at] = values[at] + reach * up[at];
    propensities.all(trial, 0, upper);
    for (let at = 0; at < down.length; at++) {
      lowest[at] = values[at] - reach * down[at];
      trial[at] = Math.max(0, lowest[at]);
    }
    propensities.all(trial, 0, lower);
    let lowerSum = 0;
    let upperSum = 0;
    for (let at = 0; at < upper.length; at++) {
      lowerSum += lower[at];
      this.gaps[at] = lower[at] > 0 ? upper[at] / lower[at] - 1 : Number.MAX_VALUE;
      // A law that may turn negative is left to single events, which report it.
      upperSum += upper[at] < 0 ? NaN : upper[at];
    }
    this.lowerSum = lowerSum;
    this.upperSum = upperSum;
  }

  /** A leap is accepted if minus the logarithm of its probability is within an exponential `allowance`. */
  private leap(length: number, { until }: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { firings, gaps, upper } = this;
    multinomial(random, length, upper, firings);
    const duration = erlang(random, length) / this.lowerSum;
    let most = duration * (this.upperSum - this.lowerSum);
    for (let at = 0; at < firings.length; at++) most += firings[at] * gaps[at];
    const allowance = random.exponential();
    const isSure = most < allowance || this.judge(duration, allowance);
    if (isSure === false) return;
    if (!isSure || duration > clock.until(until)) {
      return this.replay(length, duration, allowance, until);
    }
    this.drawn.apply();
    clock.steps += length;
    clock.tick(duration);
  }

  /**
   * Whether the firings that were drawn are accepted, whatever their order; nothing if that depends
   * on it. The counts cannot leave a far smaller box than the one that the bounds allow for.
   */
  private judge(duration: number, allowance: number): boolean | undefined {
    const { firings, upper, rates } = this;
    // As minus the logarithm of the probability, by 1 - 1/x <= log x <= x - 1.
    let most = -duration * this.lowerSum;
    let least = most;
    this.ratesAtCorner(1);
    for (let at = 0; at < rates.length; at++) {
      most += duration * Math.min(rates[at], upper[at]);
      if (firings[at] > 0) least += firings[at] * (1 - rates[at] / upper[at]);
    }
    this.ratesAtCorner(-1);
    for (let at = 0; at < rates.length; at++) {
      least += duration * rates[at];
      if (firings[at] > 0) most += firings[at] * (upper[at] / Math.abs(rates[at]) - 1);
    }
    if (most < allowance) return true;
    return least > allowance ? false : undefined;
  }

  /** Sets `rates` to those after only the changes of one sign that the firings make. */
  private ratesAtCorner(sign: number): void {
    const { firings, trial } = this;
    const { values } = this.paths[0];
    const { changes, propensities } = this.replicate.program;
    const { starts, items, amounts } = changes;
    trial.set(values);
    for (let reaction = 0; reaction < firings.length; reaction++) {
      for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
        if (sign * amounts[at] < 0) continue;
        trial[items[at]] = Math.max(0, trial[items[at]] + firings[reaction] * amounts[at]);
      }
    }
    propensities.all(trial, 0, this.rates);
  }

  /** Puts the events in order and time. A leap past the stop is judged whole, and cut there. */
  private replay(length: number, duration: number, allowance: number, until: number): void {
    const { clock, random, program } = this.replicate;
    const { firings, rates, upper, trial, atStop, lowerSum } = this;
    const { values } = this.paths[0];
    const { starts, items, amounts } = program.changes;
    const unit = duration / this.drawSpacings(length);
    const { spacings } = this;
    const span = duration > clock.until(until) ? clock.until(until) : Infinity;
    let elapsed = 0;
    let excess = 0;
    let chance = 1;
    let taken = length;
    trial.set(values);
    for (let done = 0; done < length; done++) {
      program.propensities.all(trial, 0, rates);
      // The reaction is counted out and not searched for, since no branch predictor could guess it.
      const rank = random.uniform() * (length - done);
      let reaction = 0;
      let total = 0;
      for (let at = 0, below = 0; at < rates.length; at++) {
        reaction += +((below += firings[at]) <= rank);
        total += rates[at];
      }
      firings[reaction]--;
      chance *= rates[reaction] / upper[reaction];
      if (!(chance > 0)) return;
      const wait = unit * spacings[done];
      excess += wait * (total - lowerSum);
      if ((elapsed += wait) > span && taken === length) {
        taken = done;
        atStop.set(trial);
      }
      for (let at = starts[reaction], end = starts[reaction + 1]; at < end; at++)
        trial[items[at]] += amounts[at];
    }
    if (!(excess - Math.log(chance) < allowance)) return;
    values.set(taken < length ? atStop : trial);
    clock.steps += taken;
    if (span < Infinity) clock.land(until);
    else clock.tick(duration);
  }

  /** The waits of a leap share its duration in proportion to exponential draws. Gives their sum. */
  private drawSpacings(length: number): number {
    if (this.spacings.length < length) this.spacings = new Float64Array(2 * length);
    const { spacings } = this;
    const { random } = this.replicate;
    let sum = 0;
    for (let at = 0; at < length; at++) sum += spacings[at] = random.exponential();
    return sum;
  }
}

export const erLeap: JavaScriptMethod<"er-leap"> = {
  create: (replicate, { leapEvents }) => new ErLeap(replicate, leapEvents),
};
