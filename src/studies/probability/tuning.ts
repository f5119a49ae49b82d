// Tunes the biases of a rare event by multilevel cross-entropy. Daigle, Roh, Gillespie and Petzold
// 2011, Journal of Chemical Physics.
//
// 1. Run a trial, and take as its elite the 1% of paths that came nearest to the condition (the
//    paper's ρ is `ELITE_SHARE`).
// 2. Set each reaction's bias to its firings over its expected firings on those paths, weighted by
//    their likelihood ratios.
// 3. Repeat until the elite all meet the condition.
// 4. For state-dependent biases, fit one for each bin of a reaction's share of the total
//    propensity.
import type { Job } from "../../backends/contract.js";
import {
  Tuning,
  type WeightedKernel,
} from "../../methods/weighted/importance-sampling/definition.js";
import { literal } from "../../model/expression.js";
import { plannerRules } from "../format-1.js";
import type { Sampler } from "../sampling/sampler.js";
import { ELITE_SHARE, Trial } from "./trial.js";

const TRIAL_PATHS = 10_000;
const LEAST_TRIAL_PATHS = 500;
/** The share of the budget that one round may take. */
const ROUND_SHARE = 1 / 32;
const MOST_ROUNDS = 30;
/** Rounds in a row in which no path came nearer. */
const MOST_STALLS = 3;

const MOST_BINS = 32;
/** The biases of all reactions and bins together. Each adds about as much noise as any other. */
const MOST_BINNED_BIASES = 256;
/** Refining ends once there are this many effective hits for each bias, or after the most rounds. */
const HITS_PER_BIAS = 20;
const [LEAST_BINNED_ROUNDS, MOST_BINNED_ROUNDS] = [3, 12];
/** The paths of a trial with bins. By then many paths arrive, and each records hundreds of numbers. */
const BINNED_PATHS = 3000;

export function binsFor(reactions: number): number {
  return Math.min(MOST_BINS, Math.floor(MOST_BINNED_BIASES / reactions));
}

export interface Tuned {
  first: Trial;
  /** With constant biases. */
  constant: Trial;
  /** The one whose biases are to be used. */
  best: Trial;
}

export class Tuner {
  /** `job` watches for the goal, and `steps` are those of a plain path. */
  constructor(
    private readonly sampler: Sampler,
    private readonly job: Job,
    private readonly steps: number,
    /** Whether biases are to depend on the state. */
    private readonly varies: boolean | "if-better",
  ) {}

  /** Undefined if the goal stays out of reach. */
  async tune(first: Trial): Promise<Tuned | undefined> {
    const constant = await this.climb(first);
    if (!constant) return undefined;
    const binned = this.varies ? await this.refine(constant) : constant;
    const isWorse = this.varies === "if-better" && binned.worth < constant.worth;
    return { first, constant, best: isWorse ? constant : binned };
  }

  /**
   * Undefined where the budget leaves too few paths to learn from. The kernel must have a `margin`,
   * which makes it record what tuning needs.
   */
  async trial(kernel: WeightedKernel, paths = TRIAL_PATHS): Promise<Trial | undefined> {
    const { sampler } = this;
    const affordable = Math.floor((ROUND_SHARE * sampler.budgetLeft) / Math.max(1, this.steps));
    if (affordable < LEAST_TRIAL_PATHS) return undefined;
    const { network, parameterSets, times } = this.job;
    const length = Tuning.firings + 2 * kernel.biases.flat().length;
    const unnamed = { name: "", value: literal(0) };
    const observables = Array.from({ length }, (_, at) => network.observables[at] ?? unnamed);
    const recording = { ...network, observables };
    const changes = { network: recording, parameterSets, kernel, times: times.slice(-1) };
    return new Trial(kernel, await sampler.pilotReplicates(changes, Math.min(paths, affordable)));
  }

  /** A trial of constant biases that were fitted to hits; undefined if the goal stays out of reach. */
  private async climb(first: Trial): Promise<Trial | undefined> {
    let trial: Trial | undefined = first;
    let passed = -Infinity;
    for (let round = 0, stalls = 0; trial && round < MOST_ROUNDS && stalls < MOST_STALLS; round++) {
      const { kernel }: Trial = trial;
      const { paths, level } = trial.elite(passed);
      const biases: number[][] =
        paths.length > 0 ? trial.biasesFor([paths], kernel.biases.flat()) : trial.bolderBiases();
      const hasArrived = trial.hitShare >= ELITE_SHARE;
      stalls = paths.length > 0 ? 0 : stalls + 1;
      trial = await this.trial({ ...kernel, biases });
      if (hasArrived) return trial;
      passed = level;
    }
    return undefined;
  }

  /**
   * Lets each reaction's bias vary with its share of the total propensity (Roh and others 2011).
   * Biases that rest on few hits are noisy, and on long paths that noise gives the weights a heavy
   * tail. So the hits of all rounds are pooled.
   */
  private async refine(constant: Trial): Promise<Trial> {
    const { poolsHits } = plannerRules(this.sampler.session);
    const priors = constant.kernel.biases.flat();
    let biases = priors.map((bias) => new Array<number>(binsFor(priors.length)).fill(bias));
    let lacking = poolsHits ? HITS_PER_BIAS * biases.flat().length : 0;
    let last = constant;
    const hits: Float64Array[][] = [];
    while (hits.length < (lacking > 0 ? MOST_BINNED_ROUNDS : LEAST_BINNED_ROUNDS)) {
      const trial = await this.trial({ ...constant.kernel, biases }, BINNED_PATHS);
      if (!trial) break;
      hits.push(trial.hits);
      biases = trial.biasesFor(poolsHits ? hits : [trial.hits], priors);
      lacking -= last.effectiveHits;
      last = trial;
    }
    return last;
  }
}
