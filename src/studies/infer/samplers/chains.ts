// Random-walk Metropolis chains on a likelihood that is only estimated (Andrieu and Roberts 2009).
import { OptionError, RunError } from "../../../model/errors.js";
import type { GaussianStep, Point } from "../../../numerics/distributions/gaussian.js";
import { mixingOf } from "../../../numerics/statistics/convergence.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import type { PointEvaluator } from "../evaluator.js";
import type { Mixture } from "./mixture.js";
import type { SamplerOutcome, WeightedPoints } from "./sampler.js";

export interface ChainState {
  point: Point;
  /** The estimate is kept for as long as the chain stays, which makes the chain's target exact. */
  logLikelihood: number;
}

/** The points that one chain has been at, each weighed by how many steps it stayed. */
export interface Trace extends WeightedPoints {
  state: ChainState;
  steps: number;
}

export interface ChainSettings {
  /** How many steps each chain takes. */
  length: number;
  step: GaussianStep;
  /**
   * Half the proposals are drawn from this mixture, wherever the chain is. They follow a curved
   * ridge better.
   */
  jumps?: Mixture;
  logLikelihoods(points: Point[]): Promise<Float64Array>;
  /**
   * Whether to try many steps from one point at once, for chains that seldom move. The steps after
   * the first move are thrown away, which leaves the chain's distribution as it is.
   */
  looksAhead?: boolean;
}

/** Steps come in all sizes down to this share, so that a chain can leave a narrow corner. */
const LEAST_STEP_SHARE = 0.2;

const LEAST_LENGTH = 10;
/** The diagnostics look at no more of a chain's steps than this, evenly spaced. */
const MOST_DIAGNOSED = 2000;

export function chainLength(samples: number, chains: number): number {
  if (samples >= LEAST_LENGTH * chains) return Math.ceil(samples / chains);
  throw new OptionError(
    `${chains} chains need --samples of ${LEAST_LENGTH * chains} or more. Raise it, or lower --chains.`,
  );
}

export function moveRateOf(traces: Trace[]): number {
  const moves = sumOf(traces.map(({ points }) => points.length - 1));
  return moves / sumOf(traces.map(({ steps }) => steps));
}

interface Proposal {
  point: Point;
  /** The log of the prior's density over that of proposing a point, but for what both ways share. */
  logRatio(point: Point): number;
}

function proposalFrom(
  { problem, random }: PointEvaluator,
  { step, jumps }: ChainSettings,
  from: Point,
): Proposal {
  if (jumps && random.uniform() < 0.5) {
    return { point: jumps.propose(), logRatio: (point) => jumps.logRatio(point) };
  }
  const point = step.from(from, random, LEAST_STEP_SHARE ** random.uniform());
  return { point, logRatio: (each) => problem.prior.logDensity(each) };
}

/** True if the chain moved. */
function takeStep(
  { random }: PointEvaluator,
  trace: Trace,
  proposal: Proposal,
  logLikelihood: number,
): boolean {
  const proposed = { point: proposal.point, logLikelihood };
  const logTargetOf = (state: ChainState): number =>
    state.logLikelihood + proposal.logRatio(state.point);
  const moves = -random.exponential() < logTargetOf(proposed) - logTargetOf(trace.state);
  if (moves) {
    trace.state = proposed;
    trace.points.push(proposed.point);
    trace.weights.push(0);
  }
  trace.weights[trace.weights.length - 1]++;
  trace.steps++;
  return moves;
}

export async function runChains(
  evaluator: PointEvaluator,
  starts: ChainState[],
  settings: ChainSettings,
): Promise<Trace[]> {
  const { prior } = evaluator.problem;
  const { length } = settings;
  const traces = starts.map((state): Trace => ({
    state,
    points: [state.point],
    weights: [0],
    steps: 0,
  }));
  for (let going = traces; going.length > 0 && !evaluator.isSpent;) {
    const stay = settings.looksAhead
      ? Math.min(0.5 / (moveRateOf(traces) || 0), going[0].steps)
      : 1;
    const ahead = Math.ceil(evaluator.roundOf(Math.max(1, stay) * going.length) / going.length);
    const proposals = going.map(({ state, steps }) =>
      Array.from({ length: Math.min(ahead, length - steps) }, () =>
        proposalFrom(evaluator, settings, state.point),
      ),
    );
    const points = proposals.flat().map(({ point }) => point);
    const allowed = points.filter((point) => prior.logDensity(point) > -Infinity);
    const logs = await settings.logLikelihoods(allowed);
    const logOf = new Map(allowed.map((point, at) => [point, logs[at]]));
    going.forEach((trace, at) => {
      for (const proposal of proposals[at]) {
        if (takeStep(evaluator, trace, proposal, logOf.get(proposal.point) ?? -Infinity)) break;
      }
    });
    going = going.filter(({ steps }) => steps < length);
  }
  return traces;
}

/** The chain's point at `count` even places among its first `length` steps. */
function thinned({ points, weights }: Trace, length: number, count: number): Point[] {
  let [index, reached] = [0, weights[0]];
  return Array.from({ length: count }, (_, at) => {
    while (reached <= Math.floor((at * length) / count)) reached += weights[++index];
    return points[index];
  });
}

export function pooledTraces(traces: Trace[]): WeightedPoints {
  const weights = traces.flatMap((trace) => trace.weights);
  return {
    points: traces.flatMap((trace) => trace.points).filter((_, at) => weights[at] > 0),
    weights: weights.filter((weight) => weight > 0),
  };
}

export function outcomeOf(
  { problem: { prior } }: PointEvaluator,
  traces: Trace[],
  wanted: number,
): SamplerOutcome {
  const length = traces.reduce((least, { steps }) => Math.min(least, steps), Infinity);
  if (length < LEAST_LENGTH) {
    throw new RunError(
      "The budget ran out before the chains had any samples. Raise --budget, or lower --chains.",
    );
  }
  const values = traces.map((trace) =>
    thinned(trace, length, Math.min(length, MOST_DIAGNOSED)).map((point) => prior.valuesAt(point)),
  );
  return {
    ...pooledTraces(traces),
    acceptanceRate: moveRateOf(traces),
    isComplete: length === wanted,
    mixing: prior.unknowns.map((_, axis) =>
      mixingOf(values.map((chain) => chain.map((each) => each[axis]))),
    ),
  };
}
