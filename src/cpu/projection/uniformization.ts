// One step of the master equation, as a Poisson number of jumps of a discrete chain (Jensen 1953).
import type { StateSet } from "./state-set.js";

export interface StepPlan {
  /** No state that takes part may be left faster than this. */
  rate: number;
  /** The mean number of jumps, which is the rate times the step's length. */
  jumps: number;
  /** A state with less probability than this is dropped. */
  least: number;
  /** The step is given up once it has dropped more than this. */
  allowance: number;
}

export type StepOutcome =
  | { kind: "done"; masses: Float64Array; dropped: number }
  | { kind: "too fast"; exit: number }
  | { kind: "too lossy" };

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
  for (let state = 0, { size } = states; state < size; state++) {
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

/**
 * Every term is positive and is only ever dropped, so each mass is a lower bound on the true one
 * (Munsky and Khammash 2006; Mateescu et al. 2010). It pauses after each jump.
 */
export function* uniformStep(
  states: StateSet,
  start: Float64Array,
  { rate, jumps, least, allowance }: StepPlan,
): Generator<void, StepOutcome> {
  let [from, to, masses] = [
    start.slice(),
    start.map(() => 0),
    start.map(() => 0),
  ] as Float64Array[];
  let dropped = 0;
  for (let count = 0, weight = Math.exp(-jumps); ; weight *= jumps / ++count) {
    const [lost, exit] = prune(states, from, least);
    if (exit > rate) return { kind: "too fast", exit };
    if ((dropped += lost) > allowance / 2) return { kind: "too lossy" };
    [from, to, masses] = [from, to, masses].map((each) => withRoom(each, states));
    for (let state = 0; state < states.size; state++) masses[state] += weight * from[state];
    // Past the mean, the later weights fall faster than a geometric series.
    const tail = count + 1 > jumps ? (weight * jumps) / (count + 1 - jumps) : 1;
    if (tail <= allowance / 1000) return { kind: "done", masses, dropped: dropped + tail };
    jump(states, from, to, rate);
    [from, to] = [to, from];
    yield;
  }
}
