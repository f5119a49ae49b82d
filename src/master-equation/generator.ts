// The sparse generator Q of a master equation, on a set of states that grows. A state is expanded
// once, when its transitions are first needed. Until then it lies on the frontier, and whatever
// probability reaches it has left the truncation.
import { RefusalError } from "../model/errors.js";
import { overflowingRates, short } from "../model/failures.js";
import type { BurstOutcomes, JumpProcess } from "./solver.js";
import { grown, lexicographicOrder, StateSet } from "./state-set.js";

/** The limit on counts, rates and targets together: about half a gigabyte. */
const MOST_NUMBERS = 2 ** 26;

/** The exit rate of a state on the frontier. */
export const UNEXPANDED = Infinity;

/** The price of expanding a state: a fixed part, and parts for each reaction and each count looked up. */
const EXPANSION_PRICE = { state: 90, reaction: 35, count: 5 };

/** A burst's outcomes are listed down to this share of the rate that may be left out, for rates up to its inverse. */
const LISTED_SHARE = 1e-15;

/** What all the generators of one solution share. */
export class Workspace {
  /** The work so far, in the units of the price lists. */
  work = 0;
  /** By reaction, the largest propensity in any state that was expanded. */
  readonly peakRates: Float64Array;
  readonly mostStates: number;
  /** A state has no transitions for the least likely sizes of a burst, up to this rate in all. */
  negligibleRate = 0;
  /** The largest rate that any state has left out so. */
  leftOutRate = 0;

  /** `remedy` ends the error for a set that is full. */
  constructor(
    readonly process: JumpProcess,
    readonly limit: { maxStates: number; remedy: string },
  ) {
    const { independent, reactions } = process.coordinates;
    const numbers = independent.length + 2 * reactions.length;
    this.mostStates = Math.min(limit.maxStates, Math.floor(MOST_NUMBERS / numbers));
    this.peakRates = new Float64Array(process.rates.length);
  }
}

/** Probabilities by state. States past the end of `masses` have none. */
export interface StateMasses {
  generator: SparseGenerator;
  masses: Float64Array;
}

export class SparseGenerator {
  readonly states: StateSet;
  /** By state, the sum of its rates, or `UNEXPANDED`. */
  exits = new Float64Array(0);
  /** The transitions of state s lie from `spans[2 s]` up to `spans[2 s + 1]`. */
  spans = new Int32Array(0);
  targets = new Int32Array(0);
  rates = new Float64Array(0);
  transitions = 0;
  expanded = 0;

  constructor(readonly workspace: Workspace) {
    this.states = new StateSet(workspace.process);
  }

  get size(): number {
    return this.states.size;
  }

  /** The number of the process's present state, which is added if it is new. */
  findPresent(): number {
    const state = this.states.findPresent();
    this.makeRoom();
    return state;
  }

  expand(state: number): void {
    const { states, workspace } = this;
    const { process, peakRates } = workspace;
    const { reactions, changes } = process.coordinates;
    const { dimension, sought } = states;
    states.load(state);
    process.updateRates();
    const first = this.transitions;
    this.reserve(reactions.length);
    let [exit, leftOut] = [0, 0];
    for (let move = 0; move < reactions.length; move++) {
      const rate = process.rates[reactions[move]];
      if (rate === 0) continue;
      if (rate > peakRates[reactions[move]]) peakRates[reactions[move]] = rate;
      for (let at = 0; at < dimension; at++)
        sought[at] = states.counts[state * dimension + at] + changes[move * dimension + at];
      const outcomes = process.outcomesOf?.(
        reactions[move],
        LISTED_SHARE * workspace.negligibleRate,
      );
      if (!outcomes) {
        exit += this.link(state, rate);
        continue;
      }
      const { length } = outcomes.chances;
      const allowed = workspace.negligibleRate / reactions.length;
      let count = 0;
      while (count < length && rate * outcomes.tails[count] > allowed) count++;
      this.reserve(count + reactions.length);
      exit += this.linkBurst(state, rate, outcomes, count);
      leftOut += rate * outcomes.tails[count];
    }
    workspace.leftOutRate = Math.max(workspace.leftOutRate, leftOut);
    if (exit === Infinity) throw overflowingRates(process.time);
    this.makeRoom();
    this.exits[state] = exit;
    this.spans[2 * state] = first;
    this.spans[2 * state + 1] = this.transitions;
    this.expanded++;
    workspace.work +=
      EXPANSION_PRICE.state +
      EXPANSION_PRICE.reaction * reactions.length +
      EXPANSION_PRICE.count * dimension * (this.transitions - first);
  }

  /** Adds a transition to the state that is sought, and gives what it adds to the exit rate. */
  private link(state: number, rate: number): number {
    const target = this.states.find();
    if (target === state) return 0;
    this.targets[this.transitions] = target;
    this.rates[this.transitions++] = rate;
    return rate;
  }

  /** The same for the first `count` outcomes of a burst, on top of the state that is sought. */
  private linkBurst(
    state: number,
    rate: number,
    { species, amounts, chances }: BurstOutcomes,
    count: number,
  ): number {
    const { sought } = this.states;
    const { independent } = this.workspace.process.coordinates;
    const coordinates = species.map((one) => independent.indexOf(one));
    const base = sought.slice();
    let exit = 0;
    for (let outcome = 0; outcome < count; outcome++) {
      for (let at = 0; at < base.length; at++) sought[at] = base[at];
      for (let at = 0; at < species.length; at++)
        if (coordinates[at] >= 0) sought[coordinates[at]] += amounts[outcome * species.length + at];
      exit += this.link(state, rate * chances[outcome]);
    }
    return exit;
  }

  private reserve(transitions: number): void {
    const needed = this.transitions + transitions;
    if (needed <= this.rates.length) return;
    const { process, limit } = this.workspace;
    if (needed > MOST_NUMBERS / 2) {
      throw new RefusalError(
        `The master equation needs over ${MOST_NUMBERS / 2} transitions after time ` +
          `${short(process.time)}. ${limit.remedy}`,
      );
    }
    this.rates = grown(this.rates, 2 * this.transitions + 32 * transitions);
    this.targets = grown(this.targets, this.rates.length);
  }

  private makeRoom(): void {
    const { mostStates, process, limit } = this.workspace;
    if (this.size > mostStates) {
      throw new RefusalError(
        `The master equation needs over ${mostStates} states after time ` +
          `${short(process.time)}. ${limit.remedy}`,
      );
    }
    const { length } = this.exits;
    if (length === this.states.room) return;
    this.exits = grown(this.exits, this.states.room).fill(UNEXPANDED, length);
    this.spans = grown(this.spans, 2 * this.states.room);
  }
}

/** All the probability in the process's present state. */
export function pointMass(workspace: Workspace): StateMasses {
  const generator = new SparseGenerator(workspace);
  generator.findPresent();
  return { generator, masses: Float64Array.of(1) };
}

const MOVING_PRICE = 130;

/**
 * The distribution on a new generator that has only the states whose mass is above `cutoff`, in order, and
 * the mass of the others. `move` may change the counts of each, while it is the state at hand.
 */
export function resettled(
  { generator: old, masses }: StateMasses,
  cutoff: number,
  move?: () => void,
): StateMasses & { dropped: number } {
  const generator = new SparseGenerator(old.workspace);
  const kept = new Float64Array(masses.length);
  let dropped = 0;
  for (const state of lexicographicOrder(old.states)) {
    if (state >= masses.length) continue;
    if (masses[state] <= cutoff) {
      dropped += masses[state];
      continue;
    }
    old.states.load(state);
    move?.();
    kept[generator.findPresent()] += masses[state];
  }
  old.workspace.work += MOVING_PRICE * generator.size;
  return { generator, masses: kept.slice(0, generator.size), dropped };
}
