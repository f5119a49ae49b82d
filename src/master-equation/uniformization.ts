// One step of the master equation, as a Poisson number of jumps of a discrete chain (Jensen 1953).
// A state joins the truncation when enough probability reaches it (Mateescu et al. 2010). Every
// term is positive and is only ever dropped, so each mass is a lower bound on the true one.
import type { Chain } from "./chain.js";
import type { SparseGenerator } from "./generator.js";
import { grown } from "./state-set.js";

/** The price of a jump: a fixed part, and parts for each known state, each live one and each transition. */
const JUMP_PRICE = { jump: 60, known: 1, live: 3, transition: 1.7 };

/** Shares of a step's allowance: for the Poisson tails, and for states too fast for the chain. */
const [TAIL_SHARE, FAST_SHARE] = [1 / 16, 1 / 4];

/** About this much work is done between two pauses. */
const WORK_BETWEEN_PAUSES = 2e5;

export function jumpCost(generator: SparseGenerator, live: number): number {
  const width = generator.transitions / Math.max(1, generator.expanded);
  const { jump, known, transition } = JUMP_PRICE;
  return jump + known * generator.size + (JUMP_PRICE.live + transition * width) * live;
}

/** The Poisson probabilities from 0 up. Those that are left out or 0 add up to under `negligible`. */
function poissonWeights(mean: number, negligible: number): Float64Array {
  const least = Math.min(1e-18, negligible / 16);
  const mode = Math.floor(mean);
  const weights = new Array<number>(mode + 1).fill(0);
  weights[mode] = 1;
  for (let count = mode; count > 0 && weights[count] > least; count--)
    weights[count - 1] = (weights[count] * count) / mean;
  for (let count = mode; weights[count] > least; count++)
    weights.push((weights[count] * mean) / (count + 1));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return new Float64Array(weights).map((weight) => weight / total);
}

export interface UniformStep {
  masses: Float64Array;
  /** A bound on the probability that was left out. */
  lost: number;
  /** The mass below which states were dropped, in the middle of the step. */
  cutoff: number;
}

/**
 * Moves a distribution on by `length`, and loses less than `allowance` of it. If too much of it
 * reaches states whose exit rate is above the chain's `rate`, it gives the largest of those instead.
 */
export function* uniformStep(
  chain: Chain,
  masses: Float64Array,
  { rate, length, allowance }: { rate: number; length: number; allowance: number },
): Generator<void, UniformStep | number> {
  const { generator } = chain;
  const { workspace } = generator;
  const mean = rate * length;
  const negligible = (TAIL_SHARE * allowance) / 16;
  const weights = poissonWeights(mean, negligible);
  // What is dropped at a jump is missed only if the step has that many jumps.
  const tails = grown(weights, weights.length + 1);
  for (let count = weights.length - 1; count >= 0; count--) tails[count] += tails[count + 1];
  chain.begin(masses, rate);
  const forCutoffs = (1 - 2 * TAIL_SHARE - FAST_SHARE) * allowance;
  let [dropped, tooFast, middleCutoff, count] = [0, 0, 0, 0];
  for (
    let pause = workspace.work + WORK_BETWEEN_PAUSES;
    tails[count] > TAIL_SHARE * allowance;
    count++
  ) {
    // No jump can drop more than half of what is left, and each aims at an even share of it.
    const dropsToCome = Math.max(mean - count, mean / 4) * (chain.drops || generator.size ** 0.5);
    const cutoff = (forCutoffs - dropped) / Math.max(2 * generator.size, dropsToCome);
    if (count <= mean / 2) middleCutoff = cutoff;
    chain.startJump(weights[count], cutoff / tails[count]);
    while (workspace.work >= pause || !chain.finishJump(pause)) {
      yield;
      pause = workspace.work + WORK_BETWEEN_PAUSES;
    }
    workspace.work += jumpCost(generator, chain.live);
    dropped += tails[count] * chain.dropped;
    tooFast += tails[count] * chain.tooFast;
    if (tooFast > FAST_SHARE * allowance) return chain.fastestExit;
  }
  const lost = dropped + tooFast + tails[count] + negligible;
  return { masses: chain.sum(), lost, cutoff: middleCutoff };
}
