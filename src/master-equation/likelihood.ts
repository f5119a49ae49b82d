// The likelihood of a time course, by the forward algorithm: the distribution of the state is moved
// from one measurement to the next, and conditioned on each. States below a cutoff are dropped. If
// what was dropped could matter to the measurement, the interval is solved again with a lower cutoff.
import { RefusalError } from "../model/errors.js";
import type { DistributionSolver, JumpProcess, SolverProgress } from "./solver.js";
import { StateSet } from "./state-set.js";
import { continueStep, type StepInProgress, uniformStep } from "./uniformization.js";

export interface LikelihoodSettings {
  /** The times of the measurements. */
  times: readonly number[];
  observables: number;
  /** Falling. */
  cutoffs: readonly number[];
  /** How many data sets share these times. Their likelihoods multiply. */
  dataSets: number;
  /** The log density of a data set's measurement at an output time, given the observables' values. */
  logDensityOf(dataSet: number, output: number, values: Float64Array): number;
  /** If given, a jump counts as a step for each state, and a solution with more steps is refused. */
  mostSteps?: number;
}

/** The dropped probability may change a likelihood by this share at most. Otherwise it is taken as 0. */
const LARGEST_ERROR = 0.01;

const STATE_LIMIT = {
  maxStates: 500_000,
  remedy: "Narrow the priors, or use a sampler that simulates.",
};

/** Finding a new state takes as long as moving this many states by one jump. */
const STEPS_PER_NEW_STATE = 50;

export class Likelihood implements DistributionSolver {
  private readonly states: StateSet;
  private readonly values: Float64Array;
  /** The distribution on its way to the next measurement, without the states below the cutoff. */
  private predicted!: { probabilities: Float64Array; cutoff: number; lost: number };
  /** The distribution given the measurements so far; empty once they have been impossible. */
  private filtered: Float64Array = Float64Array.of(1);
  private step?: StepInProgress;
  private timeLeft = NaN;
  private output = 0;
  private logLikelihood = NaN;
  private steps = 0;

  /** It starts from the process's present state. */
  constructor(
    private readonly process: JumpProcess,
    private readonly settings: LikelihoodSettings,
  ) {
    this.values = new Float64Array(settings.observables);
    this.states = new StateSet(process, STATE_LIMIT);
    this.states.find();
    this.beginInterval(settings.cutoffs[0]);
  }

  advance(span: number): SolverProgress {
    const { predicted, states } = this;
    const { cutoffs, mostSteps } = this.settings;
    const pruning = { cutoff: predicted.cutoff, allowance: Infinity };
    this.step ??= uniformStep(states, predicted.probabilities, this.timeLeft, () => pruning);
    const known = states.size;
    const { value: step, jumps } = continueStep(this.step, states);
    const work = jumps * states.size + STEPS_PER_NEW_STATE * (states.size - known);
    if ((this.steps += work) > (mostSteps ?? Infinity)) {
      throw new RefusalError("The master equation is too large.");
    }
    const progress = { elapsed: 0, steps: mostSteps === undefined ? jumps : work };
    if (!step) return progress;
    this.step = undefined;
    predicted.probabilities = step.masses;
    predicted.lost += step.dropped;
    this.timeLeft -= step.length;
    if (this.timeLeft > 0) return progress;
    const lower = cutoffs.find((cutoff) => cutoff < predicted.cutoff);
    if (this.condition() || lower === undefined) return { ...progress, elapsed: span };
    this.beginInterval(lower);
    return progress;
  }

  /** Writes first the log-likelihood of this time's measurements, given those before. */
  observe(out: Float64Array): undefined {
    if (this.settings.times[this.output] === 0) this.condition();
    if (this.logLikelihood === -Infinity) this.filtered = new Float64Array(0);
    out.fill(0);
    out[0] = this.logLikelihood;
    this.output++;
    this.beginInterval(this.settings.cutoffs[0]);
  }

  private beginInterval(cutoff: number): void {
    const { times } = this.settings;
    this.predicted = { probabilities: this.filtered, cutoff, lost: 0 };
    this.step = undefined;
    this.timeLeft = times[this.output] - (times[this.output - 1] ?? 0);
  }

  /** Sets `logLikelihood`, and says whether it can be trusted. If so, it updates `filtered`. */
  private condition(): boolean {
    const { probabilities, lost } = this.predicted;
    let given = this.filtered;
    this.logLikelihood = 0;
    for (let dataSet = 0; dataSet < this.settings.dataSets; dataSet++) {
      const logs = probabilities.map((mass, state) =>
        mass > 0 ? this.logDensityIn(state, dataSet) : -Infinity,
      );
      const top = logs.reduce((most, each) => Math.max(most, each), -Infinity);
      const weighed = probabilities.map((mass, state) => mass * Math.exp(logs[state] - top));
      const total = weighed.reduce((sum, each) => sum + each, 0);
      if (!(LARGEST_ERROR * total > lost)) {
        this.logLikelihood = -Infinity;
        return this.filtered.length === 0;
      }
      this.logLikelihood += top + Math.log(total);
      given = weighed.map((mass) => mass / total);
    }
    this.filtered = given;
    return true;
  }

  private logDensityIn(state: number, dataSet: number): number {
    this.states.load(state);
    this.process.observe(this.settings.times[this.output], this.values);
    return this.settings.logDensityOf(dataSet, this.output, this.values);
  }
}
