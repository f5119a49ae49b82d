// Particle marginal Metropolis-Hastings. Andrieu, Doucet and Holenstein 2010, Journal of the Royal
// Statistical Society B, doi:10.1111/j.1467-9868.2009.00736.x.
//
// 1. Start the chains from the likeliest of many draws from the prior.
// 2. Propose a point, and estimate its likelihood without bias by a bootstrap filter of N particles
//    (`particles`).
// 3. Accept by the Metropolis-Hastings ratio, with the estimates in place of the likelihoods.
// 4. During burn-in, tune the proposal and N. Then hold both fixed, and keep the samples.
import { allFeatures } from "../../../model/analysis/features.js";
import { OptionError, type Warning } from "../../../model/errors.js";
import { significant } from "../../../model/wording.js";
import { GaussianStep, type Point, spreadOf } from "../../../numerics/distributions/gaussian.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import { whole } from "../../../options/kinds.js";
import { LikelihoodError, type PointEvaluator } from "../evaluator.js";
import {
  chainLength,
  type ChainState,
  moveRateOf,
  outcomeOf,
  pooledTraces,
  runChains,
  type Trace,
} from "./chains.js";
import { Mixture } from "./mixture.js";
import { chains, defineSampler, type LikelihoodPlan } from "./sampler.js";

const FIRST_PARTICLES = 64;
const [LEAST_PARTICLES, MOST_PARTICLES] = [32, 4096];

/** The variance of the log-likelihood's estimate that is aimed for, and that at which chains stick. */
const [GOOD_NOISE, BAD_NOISE] = [0.7, 4];
const NOISE_PAIRS = 32;

const BURN_IN = 250;

const SCOUTS_PER_CHAIN = 16;
const MOST_SCOUTING_ROUNDS = 8;

/** The steps between two changes of the proposal, and the share of moves that those aim for. */
const WINDOW = 25;
const GOOD_MOVE_RATE = 0.2;

/**
 * Independent proposals are drawn near where the chains were in this many windows, within this
 * share of their spread.
 */
const REMEMBERED_WINDOWS = 3;
const JUMP_WIDTH = 0.35;

/** Burn-in gives up a chain whose log density is this far below the median one's. */
const STRAGGLING = 15;

/** The chains during burn-in, in which their proposal and their filter are tuned. */
class Tuning {
  states: ChainState[] = [];
  jumps?: Mixture;
  /** The size of the random-walk steps, in sds over the root of the number of unknowns. */
  private scale = 3;
  private recent: Trace[] = [];
  private covariance: number[][] = [];

  constructor(
    private readonly evaluator: PointEvaluator,
    public particles: number,
  ) {}

  /** Starts from the likeliest of many draws from the prior. */
  async scout(chains: number): Promise<void> {
    const { problem, random } = this.evaluator;
    const found: ChainState[] = [];
    for (let round = 0; round < MOST_SCOUTING_ROUNDS; round++) {
      if (found.length >= chains || this.evaluator.isSpent) break;
      const points = Array.from({ length: SCOUTS_PER_CHAIN * chains }, () =>
        problem.prior.draw(random),
      );
      const states = await this.statesAt(points);
      found.push(...states.filter(({ logLikelihood }) => logLikelihood > -Infinity));
      this.covariance = spreadOf(points).covariance.map((row) => row.map((entry) => entry / 16));
    }
    if (found.length === 0) {
      throw new LikelihoodError(
        "No draw from the prior gave a particle that could explain the data. " +
          "Check the columns and the priors, raise --particles, or allow more --noise.",
      );
    }
    found.sort((a, b) => b.logLikelihood - a.logLikelihood);
    this.states = Array.from({ length: chains }, (_, at) => found[at % found.length]);
  }

  get proposal(): GaussianStep {
    const { grain } = this.evaluator.problem.prior;
    return new GaussianStep(this.covariance, this.scale / Math.sqrt(grain.length), grain);
  }

  readonly logLikelihoods = (points: Point[]): Promise<Float64Array> =>
    this.evaluator.logLikelihoods("chains", points, { particles: this.particles });

  async runWindow(length: number): Promise<void> {
    const { logLikelihoods, proposal: step, jumps, evaluator } = this;
    const traces = await runChains(evaluator, this.states, { length, step, jumps, logLikelihoods });
    if (this.evaluator.isSpent) return;
    const { points, weights } = pooledTraces(traces);
    this.recent = [...traces, ...this.recent].slice(0, REMEMBERED_WINDOWS * traces.length);
    const { problem, random } = evaluator;
    this.jumps = new Mixture(problem.prior, pooledTraces(this.recent), random, JUMP_WIDTH);
    const seen = spreadOf(points, weights).covariance;
    this.covariance = seen.map((row, at) =>
      row.map((entry, column) => 0.8 * entry + 0.2 * this.covariance[at][column]),
    );
    const gain = Math.sqrt((moveRateOf(traces) + GOOD_MOVE_RATE / 2) / (1.5 * GOOD_MOVE_RATE));
    this.scale = Math.max(1, Math.min(gain * this.scale, 3));
    this.states = traces.map(({ state }) => state);
  }

  /** The variance of the log-likelihood's estimate, on average over where the chains are. */
  async noise(): Promise<number> {
    const { states } = this;
    const pairs = Math.max(NOISE_PAIRS, states.length);
    const points = Array.from({ length: 2 * pairs }, (_, at) => states[(at >> 1) % states.length]);
    const logs = await this.logLikelihoods(points.map(({ point }) => point));
    const gaps = Array.from({ length: pairs }, (_, at) => logs[2 * at] - logs[2 * at + 1]);
    const variance = sumOf(gaps.map((gap) => gap * gap)) / (2 * pairs);
    return Number.isNaN(variance) ? Infinity : variance;
  }

  async tuneParticles(): Promise<void> {
    const wanted = this.particles * Math.min(4, (await this.noise()) / GOOD_NOISE);
    const roundedUp = 16 * Math.ceil(wanted / 16);
    this.particles = Math.max(LEAST_PARTICLES, Math.min(roundedUp, MOST_PARTICLES));
    const fresh = await this.statesAt(this.states.map(({ point }) => point));
    this.states = fresh.map((state, at) =>
      state.logLikelihood > -Infinity ? state : this.states[at],
    );
  }

  replaceStragglers(): void {
    const ranked = this.states.toSorted((a, b) => this.logTargetOf(b) - this.logTargetOf(a));
    const least = this.logTargetOf(ranked[ranked.length >> 1]) - STRAGGLING;
    this.states = ranked.map((state, at) =>
      this.logTargetOf(state) < least ? ranked[ranked.length - 1 - at] : state,
    );
  }

  private logTargetOf({ point, logLikelihood }: ChainState): number {
    return logLikelihood + this.evaluator.problem.prior.logDensity(point);
  }

  private async statesAt(points: Point[]): Promise<ChainState[]> {
    const logs = await this.logLikelihoods(points);
    return points.map((point, at) => ({ point, logLikelihood: logs[at] }));
  }
}

function noiseWarnings(variance: number, particles: number): Warning[] {
  if (variance <= BAD_NOISE) return [];
  const message =
    `With ${particles} particles the log-likelihood's estimate has a variance of ` +
    `${significant(variance, 2)}, so the chains may stick. Raise --particles.`;
  return [{ code: "noisy-likelihood", message }];
}

/** The likelihoods that the sampler will evaluate with its default options. */
export function particleMcmcPlan(samples: number): LikelihoodPlan {
  return {
    method: { particles: FIRST_PARTICLES },
    fromPrior: SCOUTS_PER_CHAIN * chains.fallback,
    later: BURN_IN * chains.fallback + samples,
  };
}

export const particleMcmc = defineSampler({
  name: "particle-mcmc",
  summary: "Markov chains on a particle filter's likelihood; the true posterior, given noisy data",
  paper: "Andrieu, Doucet and Holenstein 2010",
  bias: "none",
  options: {
    chains,
    particles: {
      placeholder: "K",
      help: "the particles of a filter; default: tuned",
      kind: whole(2, 2 ** 20),
    },
    burnIn: {
      placeholder: "N",
      help: "the steps of each chain that tune it, and are dropped",
      kind: whole(0),
      fallback: BURN_IN,
    },
  },
  support: { cpu: allFeatures, gpu: allFeatures },
  defaultSamples: 10_000,
  isUnbounded: true,
  check({ noise }, { chains, burnIn, particles = FIRST_PARTICLES }, samples) {
    chainLength(samples, chains);
    if (noise !== "none") return ((SCOUTS_PER_CHAIN + burnIn) * chains + samples) * particles;
    throw new OptionError(
      "particle-mcmc weighs particles by the noise. Give --noise poisson or 'gaussian(SD)', " +
        "or use --sampler abc-smc or exact.",
    );
  },
  rounds: ({ chains, burnIn }, samples) => burnIn + samples / chains,
  pausesAtData: true,
  async sample(evaluator, { chains, particles, burnIn }, samples) {
    const tuning = new Tuning(evaluator, particles ?? FIRST_PARTICLES);
    await tuning.scout(chains);
    for (let done = 0; done < burnIn && !evaluator.isSpent; done += WINDOW) {
      await tuning.runWindow(Math.min(WINDOW, burnIn - done));
      // The last windows run undisturbed.
      if (done + WINDOW > 0.7 * burnIn) continue;
      tuning.replaceStragglers();
      if (particles === undefined && done % (2 * WINDOW) === 0) await tuning.tuneParticles();
    }
    const variance = await tuning.noise();
    const { states, proposal: step, jumps, logLikelihoods } = tuning;
    const length = chainLength(samples, chains);
    const traces = await runChains(evaluator, states, { length, step, jumps, logLikelihoods });
    // The variance rests on few pairs. Tuned chains that move freely show that it was a fluke.
    const isFluke = particles === undefined && moveRateOf(traces) >= GOOD_MOVE_RATE;
    const warnings = isFluke ? [] : noiseWarnings(variance, tuning.particles);
    return { ...outcomeOf(evaluator, traces, length), particles: tuning.particles, warnings };
  },
});
