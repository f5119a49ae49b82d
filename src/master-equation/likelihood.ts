// The likelihood of a time course, by the forward algorithm: the distribution of the state is moved
// from one measurement to the next, and conditioned on each. States below a cutoff are dropped. If
// what was dropped could matter to the measurement, the interval is solved again with a lower cutoff.
import { RefusalError } from "../model/errors.js";
import { type StateMasses, pointMass, resettled, Workspace } from "./generator.js";
import {
  type DistributionSolver,
  type JumpProcess,
  type SolverProgress,
  STEP_COST,
} from "./solver.js";
import { Transient } from "./transient.js";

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
  /** If given, a solution is refused once it is seen to need more steps. */
  mostSteps?: number;
}

/** The dropped probability may change a likelihood by this share at most. Otherwise it is taken as 0. */
const LARGEST_ERROR = 0.01;

const STATE_LIMIT = {
  maxStates: 500_000,
  remedy: "Narrow the priors, or use a sampler that simulates.",
};

/** An interval may lose as much probability as this many states at the cutoff hold. */
const DROPS_PER_INTERVAL = 1000;

/** The error of the time steps in an interval, as a share of each probability. */
const RELATIVE_ERROR = 1e-7;

/** The price of the density of one measurement in one state. */
const DENSITY_PRICE = 40;

export class Likelihood implements DistributionSolver {
  private readonly workspace: Workspace;
  /** The distribution on its way to the next measurement, and the cutoff for that. */
  private predicted!: Transient;
  private cutoff = NaN;
  /** The distribution given the measurements so far; empty once they have been impossible. */
  private filtered: StateMasses;
  private timeLeft = NaN;
  private output = 0;
  private logLikelihood = NaN;
  private steps = 0;

  /** It starts from the process's present state. */
  constructor(
    private readonly process: JumpProcess,
    private readonly settings: LikelihoodSettings,
  ) {
    this.workspace = new Workspace(process, STATE_LIMIT);
    this.filtered = pointMass(this.workspace);
    this.beginInterval(settings.cutoffs[0]);
  }

  advance(span: number): SolverProgress {
    const { cutoffs, mostSteps = Infinity } = this.settings;
    const isImpossible = this.filtered.masses.length === 0;
    if (isImpossible) return { elapsed: span, steps: 0 };
    this.timeLeft -= this.predicted.advance(this.timeLeft);
    let elapsed = 0;
    if (this.timeLeft === 0) {
      const lower = cutoffs.find((cutoff) => cutoff < this.cutoff);
      if (this.condition() || lower === undefined) elapsed = span;
      else this.beginInterval(lower);
    }
    const steps = Math.ceil(this.workspace.work / STEP_COST) - this.steps;
    this.steps += steps;
    if (this.predicted.willExceed(STEP_COST * mostSteps)) {
      throw new RefusalError("The master equation is too large.");
    }
    return { elapsed, steps };
  }

  /** Writes first the log-likelihood of this time's measurements, given those before. */
  observe(out: Float64Array): undefined {
    if (this.settings.times[this.output] === 0) this.condition();
    if (this.logLikelihood === -Infinity) this.filtered.masses = new Float64Array(0);
    out.fill(0);
    out[0] = this.logLikelihood;
    this.output++;
    this.beginInterval(this.settings.cutoffs[0]);
  }

  private beginInterval(cutoff: number): void {
    const { times } = this.settings;
    const tolerance = { absolute: DROPS_PER_INTERVAL * cutoff, relative: RELATIVE_ERROR };
    this.cutoff = cutoff;
    if (this.process.outcomesOf) this.cutBurstsAt(cutoff / (times[times.length - 1] || 1));
    this.timeLeft = times[this.output] - (times[this.output - 1] ?? 0);
    this.predicted = new Transient(this.filtered, tolerance, this.timeLeft);
  }

  /** States that were expanded under a larger rate lack some transitions, so they are made afresh. */
  private cutBurstsAt(negligibleRate: number): void {
    const { workspace } = this;
    if (negligibleRate < workspace.negligibleRate) {
      this.filtered = resettled(this.filtered, 0);
      workspace.leftOutRate = 0;
    }
    workspace.negligibleRate = negligibleRate;
  }

  /** Sets `logLikelihood`, and says whether it can be trusted. If so, it updates `filtered`. */
  private condition(): boolean {
    const { generator, masses } = this.predicted.distribution;
    const weighed = new Float64Array(masses.length);
    let total = 1;
    this.logLikelihood = 0;
    for (let dataSet = 0; dataSet < this.settings.dataSets; dataSet++) {
      const top = this.writeLogDensities(dataSet, weighed);
      total = 0;
      for (let state = 0; state < masses.length; state++) {
        const log = weighed[state];
        total += weighed[state] = log === -Infinity ? 0 : masses[state] * Math.exp(log - top);
      }
      if (!(LARGEST_ERROR * total > this.predicted.error.absolute)) {
        this.logLikelihood = -Infinity;
        return false;
      }
      this.logLikelihood += top + Math.log(total);
    }
    for (let state = 0; state < masses.length; state++) weighed[state] /= total;
    this.filtered = { generator, masses: weighed };
    return true;
  }

  /** Writes the log density of a data set's measurement in each state, and gives the largest. */
  private writeLogDensities(dataSet: number, logs: Float64Array): number {
    const { process, settings, output } = this;
    const { generator, masses } = this.predicted.distribution;
    const values = new Float64Array(settings.observables);
    let top = -Infinity;
    logs.fill(-Infinity);
    for (let state = 0; state < masses.length; state++) {
      if (masses[state] === 0) continue;
      generator.states.load(state);
      process.observe(settings.times[output], values);
      logs[state] = settings.logDensityOf(dataSet, output, values);
      top = Math.max(top, logs[state]);
      this.workspace.work += DENSITY_PRICE;
    }
    return top;
  }
}
