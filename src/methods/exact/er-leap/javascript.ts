// Exact R-leaping: Mjolsness, Orendorff, Chatelain and Koumoutsakos, UCI ICS report 08-09 (2008).
// 1. Bound each propensity from below and above (`lower`, `upper`) over the next L (`length`)
//    firings.
// 2. Propose L firings from the upper bounds, and their duration from the sum of the lower ones.
// 3. Accept at once with the probability that the bounds guarantee. Otherwise put the firings in a
//    random order, and accept with their exact probability (`replay`).
import type { KernelNamed } from "../../kernels.js";
import { multinomial } from "../../../numerics/distributions/binomial.js";
import { gamma } from "../../../numerics/distributions/gamma.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import type { Program } from "../../../backends/javascript/compile/program.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";
import { Direct } from "../../../backends/javascript/exact/direct-loop.js";

/** A shorter leap costs more than its events, which are then taken one by one, this many in a row. */
const SHORTEST_LEAP = 4;
const SINGLE_EVENTS = 32;

const LONGEST_LEAP = 2 ** 16;

/** A length that the user has fixed is lowered below this chance of acceptance. */
const LEAST_ACCEPTANCE = 0.05;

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

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

class ErLeap implements Stepper {
  readonly paths: [Path];
  private readonly direct: Direct;
  private readonly largestChanges?: LargestChanges;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly firings: Float64Array;
  private readonly rates: Float64Array;
  private readonly trial: Float64Array;
  private readonly atStop: Float64Array;
  private lowerSum = NaN;
  private upperSum = NaN;
  private length = SHORTEST_LEAP;

  constructor(
    private readonly replicate: Replicate,
    private readonly fixedLength?: number,
  ) {
    this.direct = new Direct(replicate, RateSums);
    this.paths = this.direct.paths;
    this.largestChanges = replicate.program.once(largestChangesOf);
    const { rates, values } = this.paths[0];
    [this.lower, this.upper, this.firings, this.rates] = [0, 1, 2, 3].map(() => rates.slice());
    [this.trial, this.atStop] = [values.slice(), values.slice()];
  }

  start(replicateIndex: number): void {
    this.direct.start(replicateIndex);
    this.length = this.fixedLength ?? SHORTEST_LEAP;
  }

  refresh(): void {
    this.direct.refresh();
  }

  advance(timeWindow: TimeWindow): void {
    const { clock } = this.replicate;
    const { until, iterations } = timeWindow;
    if (!this.largestChanges) return this.stepSingly(timeWindow);
    for (let iteration = 0; iteration < iterations && clock.until(until) > 0; iteration += 16) {
      const length = this.plan(this.largestChanges);
      if (length > 1) {
        this.leap(length, until);
        continue;
      }
      this.paths[0].updateRates();
      this.direct.refresh();
      this.stepSingly({ ...timeWindow, iterations: Math.min(iterations, SINGLE_EVENTS) });
    }
  }

  private stepSingly(timeWindow: TimeWindow): void {
    const { clock, tallies } = this.replicate;
    const before = clock.steps;
    this.direct.advance(timeWindow);
    tallies.exact += clock.steps - before;
  }

  /**
   * Gives the next leap's length, with its bounds in place. The mean chance of accepting without a
   * replay is (lower sum / upper sum)^2L, and is best near 1 - 1.5 / L. So L goes as a cube root.
   */
  private plan(largestChanges: LargestChanges): number {
    const { fixedLength } = this;
    const shortest = fixedLength === undefined ? SHORTEST_LEAP : 2;
    for (let length = this.length; length >= shortest; length >>= 1) {
      this.bound(largestChanges, length);
      const gap = Math.log(this.upperSum / this.lowerSum);
      if (!(gap >= 0 && Math.exp(-gap * length) >= LEAST_ACCEPTANCE && this.lowerSum > 0)) continue;
      if (fixedLength !== undefined) return length;
      const best = Math.floor(Math.cbrt((0.75 * (length - 1)) / gap));
      this.length = Math.max(shortest, Math.min(best, 4 * length, LONGEST_LEAP));
      return best >= shortest ? length : 1;
    }
    return 1;
  }

  private bound({ down, up }: LargestChanges, length: number): void {
    const { trial, lower, upper } = this;
    const { values } = this.paths[0];
    const { propensities } = this.replicate.program;
    trial.set(values);
    for (let at = 0; at < up.length; at++) trial[at] = values[at] + (length - 1) * up[at];
    propensities.all(trial, 0, upper);
    for (let at = 0; at < down.length; at++) {
      trial[at] = Math.max(0, values[at] - (length - 1) * down[at]);
    }
    propensities.all(trial, 0, lower);
    this.lowerSum = sumOf(lower);
    // A law that may turn negative is left to single events, which report it.
    this.upperSum = upper.some((rate) => rate < 0) ? NaN : sumOf(upper);
  }

  private leap(length: number, until: number): void {
    const { clock, random } = this.replicate;
    const { firings, lower, upper } = this;
    multinomial(random, length, upper, firings);
    const duration = gamma(random, length) / this.lowerSum;
    let sureLog = -duration * (this.upperSum - this.lowerSum);
    for (let at = 0; at < firings.length; at++) {
      if (firings[at] > 0) sureLog += firings[at] * Math.log(lower[at] / upper[at]);
    }
    const drawnLog = -random.exponential();
    if (drawnLog >= sureLog || duration > clock.until(until)) {
      return this.replay(length, duration, drawnLog, until);
    }
    for (let at = 0; at < firings.length; at++) this.paths[0].react(at, firings[at]);
    clock.steps += length;
    clock.tick(duration);
  }

  /** Puts the events in order and time. A leap past the stop is judged whole, and cut there. */
  private replay(length: number, duration: number, drawnLog: number, until: number): void {
    const { clock, random, program } = this.replicate;
    const { firings, rates, trial, atStop } = this;
    const { starts, items, amounts } = program.changes;
    const overshoot = duration - clock.until(until);
    let [rest, chanceLog, taken] = [duration, 0, length];
    trial.set(this.paths[0].values);
    for (let left = length; left > 0; left--) {
      const wait = left > 1 ? -rest * Math.expm1(-random.exponential() / (left - 1)) : rest;
      let reaction = 0;
      for (let rank = random.uniform() * left; (rank -= firings[reaction]) >= 0;) reaction++;
      firings[reaction]--;
      program.propensities.all(trial, 0, rates);
      chanceLog += Math.log(rates[reaction] / this.upper[reaction]);
      chanceLog -= wait * (sumOf(rates) - this.lowerSum);
      if (!(drawnLog < chanceLog)) return;
      if ((rest -= wait) < overshoot && taken === length) {
        taken = length - left;
        atStop.set(trial);
      }
      for (let at = starts[reaction]; at < starts[reaction + 1]; at++)
        trial[items[at]] += amounts[at];
    }
    this.paths[0].values.set(taken < length ? atStop : trial);
    clock.steps += taken;
    if (taken < length) clock.land(until);
    else clock.tick(duration);
  }
}

export const erLeap: JavaScriptMethod<KernelNamed<"er-leap">> = {
  create: (replicate, { leapEvents }) => new ErLeap(replicate, leapEvents),
};
