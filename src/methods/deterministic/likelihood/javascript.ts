import { setIndexOf } from "../../../backends/contract.js";
import { logWeight } from "../../population/inference-kernels.js";
import type { KernelNamed } from "../../kernels.js";
import { RefusalError } from "../../../model/errors.js";
import type { JavaScriptMethod, Stepper, Stretch } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { StateSet } from "../../../master-equation/state-set.js";
import { pursue, type Stepping, uniformStep } from "../../../master-equation/uniformization.js";

/** The probability that was dropped may change the data's chance by this share at the most. Else that is 0. */
const LARGEST_DOUBT = 0.01;

const STATE_LIMIT = {
  maxStates: 500_000,
  remedy: "Narrow the priors, or use a sampler that simulates.",
};

/** Finding a new state takes as long as moving so many by one jump. */
const STEPS_PER_NEW_STATE = 50;

/** Carries the law of the state from one datum to the next, and conditions it on each. */
class Likelihood implements Stepper {
  readonly paths: [Path];
  readonly turnEffort = 2 ** 16;
  private readonly values: Float64Array;
  private states!: StateSet;
  /** The law on its way to the next datum, without the states below the cutoff. */
  private moving!: { probabilities: Float64Array; cutoff: number; lost: number };
  private stepping?: Stepping;
  /** The law given the data so far; empty once they have been impossible. */
  private known = new Float64Array(0);
  private timeLeft = NaN;
  private output = 0;
  private logChance = NaN;
  private sd = NaN;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: KernelNamed<"likelihood">,
  ) {
    this.paths = [new Path(replicate, { exact: false })];
    this.values = new Float64Array(replicate.job.network.observables.length);
  }

  /** The states are numbered afresh, so that no sum's order depends on the replicates before. */
  start(replicateIndex: number): void {
    this.states = new StateSet(this.replicate, this.paths[0], STATE_LIMIT);
    this.states.find();
    this.known = Float64Array.of(1);
    this.sd = this.kernel.sds[setIndexOf(this.replicate.job, replicateIndex)];
    this.output = 0;
    this.beginInterval(this.kernel.cutoffs[0]);
  }

  advance({ until }: Stretch): void {
    const { moving, states } = this;
    const { clock } = this.replicate;
    const pruning = { least: moving.cutoff, allowance: Infinity };
    this.stepping ??= uniformStep(states, moving.probabilities, this.timeLeft, () => pruning);
    const before = { steps: clock.steps, states: states.size };
    const { value: step } = pursue(this.stepping, states, clock);
    this.limitWork(before);
    if (!step) return;
    this.stepping = undefined;
    moving.probabilities = step.masses;
    moving.lost += step.dropped;
    this.timeLeft -= step.length;
    if (this.timeLeft > 0) return;
    const finer = this.kernel.cutoffs.find((cutoff) => cutoff < moving.cutoff);
    if (this.condition(until) || finer === undefined) clock.land(until);
    else this.beginInterval(finer);
  }

  observe(out: Float64Array): void {
    if (this.replicate.clock.time === 0) this.condition(0);
    if (this.logChance === -Infinity) this.known = new Float64Array(0);
    out.fill(0);
    out[0] = this.logChance;
    this.output++;
    this.beginInterval(this.kernel.cutoffs[0]);
  }

  private limitWork(before: { steps: number; states: number }): void {
    const [{ clock }, { size }, { mostSteps }] = [this.replicate, this.states, this.kernel];
    if (mostSteps === undefined) return;
    const [jumps, found] = [clock.steps - before.steps, size - before.states];
    clock.steps = before.steps + jumps * size + STEPS_PER_NEW_STATE * found;
    if (clock.steps > mostSteps) throw new RefusalError("The master equation is too large.");
  }

  private beginInterval(cutoff: number): void {
    const { times } = this.replicate.job;
    this.moving = { probabilities: this.known, cutoff, lost: 0 };
    this.stepping = undefined;
    this.timeLeft = times[this.output] - (times[this.output - 1] ?? 0);
  }

  /** Sets `logChance`, and says whether it can be trusted. If so, the data become known. */
  private condition(time: number): boolean {
    const { probabilities, lost } = this.moving;
    const { replicates = 1 } = this.kernel;
    let given = this.known;
    this.logChance = 0;
    for (let dataSet = 0; dataSet < replicates; dataSet++) {
      const datum = dataSet * this.replicate.job.times.length + this.output;
      const logs = probabilities.map((mass, state) =>
        mass > 0 ? this.logWeightOf(state, time, datum) : -Infinity,
      );
      const top = logs.reduce((most, each) => Math.max(most, each), -Infinity);
      const weighed = probabilities.map((mass, state) => mass * Math.exp(logs[state] - top));
      const chance = weighed.reduce((sum, each) => sum + each, 0);
      if (!(LARGEST_DOUBT * chance > lost)) {
        this.logChance = -Infinity;
        return this.known.length === 0;
      }
      this.logChance += top + Math.log(chance);
      given = weighed.map((mass) => mass / chance);
    }
    this.known = given;
    return true;
  }

  private logWeightOf(state: number, time: number, datum: number): number {
    this.states.load(state);
    this.replicate.program.observables.all(this.paths[0].values, time, this.values);
    return logWeight(this.kernel, datum, this.values, this.sd);
  }
}

export const likelihood: JavaScriptMethod<KernelNamed<"likelihood">> = {
  refuses: ["delays", "rate-rules", "varying-rates"],
  remedy: "--sampler particle-mcmc",
  create: (replicate, kernel) => new Likelihood(replicate, kernel),
};
