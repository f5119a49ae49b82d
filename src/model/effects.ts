// What a firing does to the counts. Other code does not read the changes in an `Effect`, but asks here
// for what it needs to know: the fixed changes, the mean changes, or the species that change.
import type { Expression } from "./expression.js";

export interface Change {
  species: number;
  amount: number;
}

export interface Effect {
  /** The net change of one firing, without zeros. */
  changes: Change[];
  /** The species that counts the firings, if they are counted. It is among the changes. */
  counter?: number;
  delay?: ReactionDelay;
}

export interface ReactionDelay {
  /** Reads parameters only. */
  duration: Expression;
  /** Empty unless the reaction is consuming. With `onFinish` it adds up to the net change. */
  onStart: Change[];
  onFinish: Change[];
}

/**
 * A part of a firing: what happens at once, what happens when a delay ends, or the sum of the two.
 * Without a delay, everything happens at the start.
 */
export type FiringStage = "start" | "finish" | "net";

/** The changes that are the same in every firing: what a path applies. */
export function fixedChanges({ changes, delay }: Effect, stage: FiringStage = "net"): Change[] {
  if (stage === "finish") return delay?.onFinish ?? [];
  return stage === "start" && delay ? delay.onStart : changes;
}

/** The expected changes: what rate equations and drifts need. They equal the fixed changes, as no change is random. */
export const meanChanges = fixedChanges;

export function changedSpecies(effect: Effect): number[] {
  return effect.changes.map(({ species }) => species);
}

/** The changes at the start and then those at the finish, so a species may be listed twice. */
export function changesOfBothStages(effect: Effect): Change[] {
  return [...fixedChanges(effect, "start"), ...fixedChanges(effect, "finish")];
}

/** The net changes without the count of the firings. */
export function ownChangesOf({ changes, counter }: Effect): Change[] {
  return counter === undefined ? changes : changes.filter(({ species }) => species !== counter);
}

/** What tau selection counts for a firing: the net changes, and what a delay takes and gives back. */
export function boundedChangesOf({ changes, delay }: Effect): Change[] {
  const isBorrowed = (taken: Change): boolean =>
    changes.every(({ species }) => species !== taken.species);
  return [...changes, ...(delay?.onStart.filter(isBorrowed) ?? [])];
}

/** A copy that also changes species which the original does not, such as counters, at one stage. */
export function withChanges<Owner extends Effect>(
  owner: Owner,
  added: Change[],
  stage: "start" | "finish",
): Owner {
  const { changes, delay } = owner;
  const part = stage === "start" ? "onStart" : "onFinish";
  const delayed = delay && { delay: { ...delay, [part]: [...delay[part], ...added] } };
  return { ...owner, changes: [...changes, ...added], ...delayed };
}

/** The effect in a network whose slots are numbered differently. */
export function movedEffect(
  { changes, delay }: Effect,
  moveChanges: (changes: Change[]) => Change[],
  moveFormula: (formula: Expression) => Expression,
): Effect {
  if (!delay) return { changes: moveChanges(changes) };
  const [onStart, onFinish] = [delay.onStart, delay.onFinish].map(moveChanges);
  const duration = moveFormula(delay.duration);
  return { changes: moveChanges(changes), delay: { duration, onStart, onFinish } };
}

/** The effect of firing together reactions that change different species and have equal delays. */
export function jointEffect(effects: readonly Effect[]): Effect {
  const [changes, onStart, onFinish] = (["net", "start", "finish"] as const).map((stage) =>
    effects.flatMap((effect) => fixedChanges(effect, stage)),
  );
  const duration = effects[0].delay?.duration;
  return duration ? { changes, delay: { duration, onStart, onFinish } } : { changes };
}
