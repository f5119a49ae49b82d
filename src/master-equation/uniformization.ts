// One step of the master equation, as a Poisson number of jumps of a discrete chain (Jensen 1953).
import { grown, type StateSet } from "./state-set.js";

/** The mean jumps in one step. More waste less on the Poisson tail; exp(-jumps) must not vanish. */
const MOST_JUMPS = 400;

/** The chain's rate lies this far above the fastest exit met, so that few steps start again. */
const RATE_MARGIN = 1.25;

export interface Pruning {
  /** A state with less probability than this is dropped. */
  cutoff: number;
  /** The step is given up once it has dropped more than this. */
  allowance: number;
}

export interface Step {
  length: number;
  /** By state. */
  masses: Float64Array;
  /** A bound on the probability that was left out. */
  dropped: number;
}

/** It pauses after each jump, and gives nothing if it had to be given up. */
export type StepInProgress = Generator<void, Step | undefined>;

function withRoom(masses: Float64Array, states: StateSet): Float64Array {
  return masses.length >= states.exits.length ? masses : grown(masses, states.exits.length);
}

/** Adds to `to` where the chain takes `from` in one jump, and empties `from`. */
function jump(states: StateSet, from: Float64Array, to: Float64Array, rate: number): void {
  const { rates, targets, exits, size } = states;
  const width = rates.length / exits.length;
  for (let state = 0; state < size; state++) {
    if (from[state] === 0) continue;
    const share = from[state] / rate;
    to[state] += share * (rate - exits[state]);
    for (let at = state * width; at < (state + 1) * width; at++)
      to[targets[at]] += share * rates[at];
    from[state] = 0;
  }
}

/** Drops the states that hold too little and expands the others; gives the fastest exit too. */
function prune(
  states: StateSet,
  masses: Float64Array,
  cutoff: number,
): [lost: number, exit: number] {
  let [lost, exit] = [0, 0];
  for (let state = 0, size = Math.min(states.size, masses.length); state < size; state++) {
    if (masses[state] < cutoff) {
      lost += masses[state];
      masses[state] = 0;
      continue;
    }
    if (states.exits[state] < 0) states.expand(state);
    exit = Math.max(exit, states.exits[state]);
  }
  return [lost, exit];
}

/** Gives the exit rate of a state that was too fast for the chain, if it meets one. */
function* mix(
  states: StateSet,
  start: Float64Array,
  { rate, length, cutoff, allowance }: Pruning & { rate: number; length: number },
): Generator<void, Step | number | undefined> {
  let from: Float64Array = start.slice();
  let [to, masses]: Float64Array[] = [start.map(() => 0), start.map(() => 0)];
  const jumps = rate * length;
  let dropped = 0;
  for (let count = 0, weight = Math.exp(-jumps); ; weight *= jumps / ++count) {
    const [lost, exit] = prune(states, from, cutoff);
    if (exit > rate) return exit;
    if ((dropped += lost) + cutoff > allowance) return undefined;
    [from, to, masses] = [from, to, masses].map((each) => withRoom(each, states));
    for (let state = 0; state < states.size; state++) masses[state] += weight * from[state];
    // Past the mean, the later weights fall faster than a geometric series.
    const tail = count + 1 > jumps ? (weight * jumps) / (count + 1 - jumps) : 1;
    if (tail <= cutoff) return { length, masses, dropped: dropped + tail };
    jump(states, from, to, rate);
    [from, to] = [to, from];
    yield;
  }
}

/**
 * Moves the masses on by `longest` at most. Every term is positive and is only ever dropped, so
 * each mass is a lower bound on the true one (Munsky and Khammash 2006; Mateescu et al. 2010).
 */
export function* uniformStep(
  states: StateSet,
  masses: Float64Array,
  longest: number,
  pruningFor: (length: number) => Pruning,
): StepInProgress {
  for (let exit = 0; ;) {
    const rate = RATE_MARGIN * exit;
    const length = Math.min(longest, MOST_JUMPS / rate);
    const settings = { rate, length, ...pruningFor(length) };
    const outcome = yield* mix(states, withRoom(masses, states), settings);
    if (typeof outcome !== "number") return outcome;
    exit = outcome;
  }
}

/** About this many transitions are followed between two pauses. */
const WORK_BETWEEN_PAUSES = 2 ** 16;

/** Works on a step for a bounded while, and counts the jumps that it takes meanwhile. */
export function continueStep(
  step: StepInProgress,
  states: StateSet,
): IteratorResult<void, Step | undefined> & { jumps: number } {
  for (let jumps = 0, work = 0; ; jumps++, work += 64 + states.rates.length) {
    const progress = step.next();
    if (progress.done) return { ...progress, jumps };
    if (work >= WORK_BETWEEN_PAUSES) return { ...progress, jumps: jumps + 1 };
  }
}
