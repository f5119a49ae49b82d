// Grows a truncation ahead of the probability, for steps that need a fixed set of states.
import { ModelError } from "../model/errors.js";
import { type SparseGenerator, type StateMasses, UNEXPANDED } from "./generator.js";
import { grown } from "./state-set.js";

/** Breadth-first growth adds this share of the states, and this many more. */
const [GROWTH, LEAST_GROWTH] = [0.5, 32];

/** Following a leak adds no more than this share of the states. */
const MOST_FOLLOWED = 2;

/** A truncation grows once this share of the allowed leak reaches its frontier, to save taking a step twice. */
const NEAR_LEAK = 1 / 64;

/** A leak is followed until it has faded to this share of what is allowed, by a factor of e so often in a step. */
const [FADED_LEAK, FADINGS_PER_STEP] = [1e-6, 4];

const STATES_BETWEEN_PAUSES = 4096;

/** The states on the frontier, and the probability in them. */
export function frontierOf({ generator, masses }: StateMasses): { states: number[]; mass: number } {
  const states: number[] = [];
  let mass = 0;
  for (let state = 0; state < masses.length; state++) {
    if (generator.exits[state] !== UNEXPANDED) continue;
    states.push(state);
    mass += masses[state];
  }
  return { states, mass };
}

function hasRoom({ size, workspace }: SparseGenerator): boolean {
  return size + workspace.process.coordinates.reactions.length <= workspace.mostStates;
}

/** A rate law need not be sound in a state that next to no probability reaches. */
function expandIfSound(generator: SparseGenerator, state: number): void {
  try {
    generator.expand(state);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
  }
}

/** Expands these states of the frontier, and those beyond them in breadth-first order. */
export function* padAround(generator: SparseGenerator, seeds: number[]): Generator<void, void> {
  const queue = [...seeds];
  const { expanded } = generator;
  const goal = expanded + Math.max(GROWTH * expanded + LEAST_GROWTH, seeds.length);
  for (let next = 0; next < queue.length && generator.expanded < goal; next++) {
    const state = queue[next];
    if (generator.exits[state] !== UNEXPANDED || !hasRoom(generator)) continue;
    expandIfSound(generator, state);
    const { spans, targets, exits } = generator;
    for (let at = spans[2 * state]; at < spans[2 * state + 1]; at++)
      if (exits[targets[at]] === UNEXPANDED) queue.push(targets[at]);
    if (generator.expanded % STATES_BETWEEN_PAUSES === 0) yield;
  }
}

/**
 * Passes the mass on the frontier onwards as the transitions would, fading at the rate `fading`, and
 * expands each state that gets more than `least`. What turns back is not followed.
 */
function* followLeak(
  { generator, masses }: StateMasses,
  seeds: number[],
  { fading, least }: { fading: number; least: number },
): Generator<void, void> {
  let leaks = grown(masses, generator.exits.length);
  const queue = [...seeds];
  const goal = (1 + MOST_FOLLOWED) * generator.expanded + LEAST_GROWTH;
  for (let next = 0; next < queue.length && generator.expanded < goal; next++) {
    const state = queue[next];
    if (generator.exits[state] !== UNEXPANDED || !hasRoom(generator)) continue;
    expandIfSound(generator, state);
    const { spans, targets, rates, exits } = generator;
    if (leaks.length < exits.length) leaks = grown(leaks, exits.length);
    const share = leaks[state] / (exits[state] + fading);
    for (let at = spans[2 * state]; at < spans[2 * state + 1]; at++) {
      const target = targets[at];
      if (exits[target] !== UNEXPANDED) continue;
      const before = leaks[target];
      if ((leaks[target] += share * rates[at]) > least && before <= least) queue.push(target);
    }
    if (generator.expanded % STATES_BETWEEN_PAUSES === 0) yield;
  }
}

/** After a step of this `length`, grows the truncation if its leak comes near what is `allowed`. */
export function* pad(
  stepped: StateMasses,
  frontier: ReturnType<typeof frontierOf>,
  { allowed, length, isAcyclic }: { allowed: number; length: number; isAcyclic: boolean },
): Generator<void, void> {
  if (frontier.mass <= NEAR_LEAK * allowed) return;
  const least = ((isAcyclic ? FADED_LEAK : NEAR_LEAK) * allowed) / frontier.states.length;
  const seeds = frontier.states.filter((state) => stepped.masses[state] > least);
  if (isAcyclic) yield* followLeak(stepped, seeds, { fading: FADINGS_PER_STEP / length, least });
  else yield* padAround(stepped.generator, seeds);
}
