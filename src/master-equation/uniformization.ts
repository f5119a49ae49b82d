// One step of the master equation, as a Poisson number of jumps of a discrete chain (Jensen 1953).
import type { Clock } from "../backends/javascript/path/clock.js";
import type { StateSet } from "./state-set.js";

/** The mean jumps in one step. More waste less on the Poisson tail; exp(-jumps) must not vanish. */
const MOST_JUMPS = 400;

/** The chain's rate lies this far above the fastest exit met, so that few steps start again. */
const RATE_MARGIN = 1.25;

export interface Pruning {
  /** A state with less probability than this is dropped. */
  least: number;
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
export type Stepping = Generator<void, Step | undefined>;

function withRoom(masses: Float64Array, states: StateSet): Float64Array {
  if (masses.length >= states.exits.length) return masses;
  const longer = new Float64Array(states.exits.length);
  longer.set(masses);
  return longer;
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
  least: number,
): [lost: number, exit: number] {
  let [lost, exit] = [0, 0];
  for (let state = 0, size = Math.min(states.size, masses.length); state < size; state++) {
    if (masses[state] < least) {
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
  { rate, length, least, allowance }: Pruning & { rate: number; length: number },
): Generator<void, Step | number | undefined> {
  let [from, to, masses] = [
    start.slice(),
    start.map(() => 0),
    start.map(() => 0),
  ] as Float64Array[];
  const jumps = rate * length;
  let dropped = 0;
  for (let count = 0, weight = Math.exp(-jumps); ; weight *= jumps / ++count) {
    const [lost, exit] = prune(states, from, least);
    if (exit > rate) return exit;
    if ((dropped += lost) + least > allowance) return undefined;
    [from, to, masses] = [from, to, masses].map((each) => withRoom(each, states));
    for (let state = 0; state < states.size; state++) masses[state] += weight * from[state];
    // Past the mean, the later weights fall faster than a geometric series.
    const tail = count + 1 > jumps ? (weight * jumps) / (count + 1 - jumps) : 1;
    if (tail <= least) return { length, masses, dropped: dropped + tail };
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
): Stepping {
  for (let exit = 0; ;) {
    const rate = RATE_MARGIN * exit;
    const length = Math.min(longest, MOST_JUMPS / rate);
    const outcome = yield* mix(states, withRoom(masses, states), {
      rate,
      length,
      ...pruningFor(length),
    });
    if (typeof outcome !== "number") return outcome;
    exit = outcome;
  }
}

/** About so many ways out of states are followed between two pauses. */
const WORK_PER_STRETCH = 2 ** 16;

/** Works on a step for a bounded while, and counts its jumps as the clock's steps. */
export function pursue(
  stepping: Stepping,
  states: StateSet,
  clock: Clock,
): IteratorResult<void, Step | undefined> {
  for (let done = 0; ; done += 64 + states.rates.length) {
    const progress = stepping.next();
    if (progress.done) return progress;
    clock.steps++;
    if (done >= WORK_PER_STRETCH) return progress;
  }
}
