import { overflowingRates } from "../../methods/failures.js";
import type { KernelNamed } from "../../methods/kernels.js";
import type { Law } from "../../methods/summary.js";
import type { Method, Stepper, Stretch } from "../method.js";
import { Path, type Unit } from "../path.js";
import { StateSet } from "../projection/state-set.js";
import { uniformStep } from "../projection/uniformization.js";

/** The mean jumps in one step. More waste less on the Poisson tail; exp(-jumps) must not vanish. */
const MOST_JUMPS = 400;

/** The chain's rate lies this far above the fastest exit met, so that few steps start again. */
const RATE_MARGIN = 1.25;

/** About so many ways out of states are followed between two pauses. */
const WORK_PER_STRETCH = 2 ** 16;

/** The law of a value that is `values[s]` with a weight of `masses[s]`. */
function lawOf(values: Float64Array, masses: number[], isWanted: boolean): Law & { mean: number } {
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  const average = (of: (value: number) => number): number =>
    masses.reduce((sum, mass, state) => sum + mass * of(values[state]), 0) / total;
  const mean = values[0] + average((value) => value - values[0]);
  const moments = { mean, variance: average((value) => (value - mean) ** 2) };
  if (!isWanted) return moments;
  const chances = new Map<number, number>();
  values.forEach((value, state) => chances.set(value, (chances.get(value) ?? 0) + masses[state]));
  const rising = Float64Array.from(chances.keys()).sort();
  const probabilities = rising.map((value) => chances.get(value) ?? 0);
  return { ...moments, distribution: { values: rising, probabilities } };
}

/**
 * The finite state projection (Munsky and Khammash 2006), on a set that follows the probability:
 * a state joins when enough reaches it. Each step may drop its share of the error bound.
 */
class Projection implements Stepper {
  readonly paths: [Path];
  laws: Law[] = [];
  private states!: StateSet;
  private masses!: Float64Array;
  private missing = 0;
  /** The least probability that a state must have, as a share of its step's allowance. */
  private leastShare = NaN;
  private work?: Generator<void, void>;

  constructor(
    private readonly unit: Unit,
    private readonly kernel: KernelNamed<"fsp">,
  ) {
    this.paths = [new Path(unit, { exact: false })];
  }

  start(): void {
    this.states = new StateSet(this.unit, this.paths[0], this.kernel.maxStates);
    this.states.find();
    this.masses = this.states.exits.map((_, state) => Number(state === 0));
    this.missing = 0;
    this.leastShare = 1e-4;
    this.work = undefined;
  }

  advance({ until }: Stretch): void {
    this.work ??= this.solve(until);
    for (let done = 0; done < WORK_PER_STRETCH; done += 64 + this.states.rates.length) {
      if (this.work.next().done) return void (this.work = undefined);
      this.unit.clock.steps++;
    }
  }

  observe(out: Float64Array): void {
    const held = this.held();
    const columns = Array.from(out, () => new Float64Array(held.length));
    held.forEach((state, at) => {
      this.states.load(state);
      this.paths[0].observe(out);
      columns.forEach((column, observable) => (column[at] = out[observable]));
    });
    const masses = held.map((state) => this.masses[state]);
    const wanted = new Set(this.unit.job.extras?.histograms);
    this.laws = columns.map((column, observable) => {
      const { mean, ...law } = lawOf(column, masses, wanted.has(observable));
      out[observable] = mean;
      return { ...law, missing: this.missing };
    });
  }

  private held(): number[] {
    return [...this.masses.keys()].filter((state) => this.masses[state] > 0);
  }

  private *solve(until: number): Generator<void, void> {
    const { clock, job } = this.unit;
    const horizon = job.times[job.times.length - 1];
    for (let exit = this.fastestExit(); exit > 0 && clock.until(until) > 0;) {
      if (exit === Infinity) throw overflowingRates(clock.time);
      const rate = RATE_MARGIN * exit;
      const left = clock.until(until);
      const length = Math.min(left, MOST_JUMPS / rate);
      const allowance = (this.kernel.errorBound * length) / horizon;
      const plan = { rate, jumps: rate * length, allowance, least: this.leastShare * allowance };
      const outcome = yield* uniformStep(this.states, this.withRoom(), plan);
      if (outcome.kind === "too fast") exit = outcome.exit;
      if (outcome.kind === "too lossy") this.leastShare /= 16;
      if (outcome.kind !== "done") continue;
      this.masses = outcome.masses;
      this.missing += outcome.dropped;
      if (outcome.dropped < allowance / 64) this.leastShare = Math.min(1e-4, 2 * this.leastShare);
      if (length === left) break;
      clock.tick(length);
      exit = this.fastestExit();
    }
    clock.land(until);
  }

  private withRoom(): Float64Array {
    return this.states.exits.map((_, state) => this.masses[state] ?? 0);
  }

  /** First forgets the states that the probability has left, if they are most of the set. */
  private fastestExit(): number {
    let held = this.held();
    if (this.states.size > 1000 + 3 * held.length) {
      const old = this.states;
      this.states = new StateSet(this.unit, this.paths[0], this.kernel.maxStates);
      this.masses = Float64Array.from(held, (state) => this.masses[state]);
      held = held.map((state) => {
        old.load(state);
        return this.states.find();
      });
    }
    const { states } = this;
    for (const state of held) if (states.exits[state] < 0) states.expand(state);
    return held.reduce((most, state) => Math.max(most, states.exits[state]), 0);
  }
}

export const fsp: Method<KernelNamed<"fsp">> = {
  refuses: ["delays", "rate-rules", "state-timing"],
  create: (unit, kernel) => new Projection(unit, kernel),
};
