// One step of the master equation, as a Poisson number of jumps of a discrete chain (Jensen 1953).
// A state joins the truncation when enough probability reaches it (Mateescu et al. 2010). Every
// term is positive and is only ever dropped, so each mass is a lower bound on the true one.
import { type Distribution, type SparseGenerator, UNEXPANDED } from "./generator.js";
import { grown } from "./state-set.js";

/** The price of a jump: a fixed part, and parts for each known state, each live one and each transition. */
const JUMP_PRICE = { jump: 60, known: 1, live: 4, transition: 2.2 };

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

/** The discrete chain I + Q / rate, with the weighted sum of its distributions so far. */
class Chain {
  sum: Float64Array;
  /** Of the last jump: the mass below the cutoff, the states that held it, and those that moved. */
  dropped = 0;
  drops = 0;
  live = 0;
  /** Of the last jump: the mass in states that are left faster than the chain jumps. */
  tooFast = 0;
  fastestExit = 0;
  private from: Float64Array;
  private to: Float64Array;
  private readonly deferred: number[] = [];

  constructor(
    private readonly generator: SparseGenerator,
    masses: Float64Array,
    private readonly rate: number,
  ) {
    const { length } = generator.exits;
    this.from = grown(masses, length);
    this.to = new Float64Array(length);
    this.sum = new Float64Array(length);
  }

  /** Adds `weight` times the distribution to the sum, and moves it on by one jump. */
  jump(weight: number, cutoff: number): void {
    const { generator, deferred } = this;
    this.dropped = this.drops = this.live = this.tooFast = 0;
    this.sweep(0, generator.size, weight, cutoff);
    while (deferred.length > 0) {
      const state = deferred.pop() as number;
      if (generator.exits[state] === UNEXPANDED) generator.expand(state);
      if (this.from.length < generator.size) this.makeRoom();
      if (generator.exits[state] <= this.rate) this.sweep(state, state + 1, weight, cutoff);
      else {
        this.fastestExit = Math.max(this.fastestExit, generator.exits[state]);
        this.tooFast += this.from[state];
        this.from[state] = 0;
      }
    }
    const { from } = this;
    this.from = this.to;
    this.to = from;
  }

  /** Empties `from` into `to`, but for the states that it defers. */
  private sweep(first: number, end: number, weight: number, cutoff: number): void {
    const { from, to, sum, rate } = this;
    const { exits, spans, targets, rates } = this.generator;
    const wait = 1 / rate;
    let dropped = 0;
    let drops = 0;
    let live = 0;
    for (let state = first; state < end; state++) {
      const mass = from[state];
      if (mass < cutoff) {
        if (mass === 0) continue;
        dropped += mass;
        drops++;
      } else if (exits[state] > rate) {
        this.deferred.push(state);
        continue;
      } else {
        live++;
        if (weight > 0) sum[state] += weight * mass;
        const share = mass * wait;
        to[state] += share * (rate - exits[state]);
        for (let at = spans[2 * state], stop = spans[2 * state + 1]; at < stop; at++)
          to[targets[at]] += share * rates[at];
      }
      from[state] = 0;
    }
    this.dropped += dropped;
    this.drops += drops;
    this.live += live;
  }

  private makeRoom(): void {
    const { length } = this.generator.exits;
    this.from = grown(this.from, length);
    this.to = grown(this.to, length);
    this.sum = grown(this.sum, length);
  }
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
  { generator, masses }: Distribution,
  { rate, length, allowance }: { rate: number; length: number; allowance: number },
): Generator<void, UniformStep | number> {
  const { workspace } = generator;
  const mean = rate * length;
  const negligible = (TAIL_SHARE * allowance) / 16;
  const weights = poissonWeights(mean, negligible);
  // What is dropped at a jump is missed only if the step has that many jumps.
  const tails = grown(weights, weights.length + 1);
  for (let count = weights.length - 1; count >= 0; count--) tails[count] += tails[count + 1];
  const chain = new Chain(generator, masses, rate);
  const forCutoffs = (1 - 2 * TAIL_SHARE - FAST_SHARE) * allowance;
  let [dropped, tooFast, middleCutoff, count] = [0, 0, 0, 0];
  for (let pause = workspace.work; tails[count] > TAIL_SHARE * allowance; count++) {
    // No jump can drop more than half of what is left, and each aims at an even share of it.
    const dropsToCome = Math.max(mean - count, mean / 4) * (chain.drops || generator.size ** 0.5);
    const cutoff = (forCutoffs - dropped) / Math.max(2 * generator.size, dropsToCome);
    if (count <= mean / 2) middleCutoff = cutoff;
    chain.jump(weights[count], cutoff / tails[count]);
    workspace.work += jumpCost(generator, chain.live);
    dropped += tails[count] * chain.dropped;
    tooFast += tails[count] * chain.tooFast;
    if (tooFast > FAST_SHARE * allowance) return chain.fastestExit;
    if (workspace.work < pause + WORK_BETWEEN_PAUSES) continue;
    pause = workspace.work;
    yield;
  }
  const lost = dropped + tooFast + tails[count] + negligible;
  return { masses: chain.sum.subarray(0, generator.size), lost, cutoff: middleCutoff };
}
