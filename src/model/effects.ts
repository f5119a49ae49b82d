// What a firing does to the counts. Other code does not read the changes in an `Effect`, but asks here
// for what it needs to know: the fixed changes, the mean changes, or the species that change.
import { families } from "../numerics/distributions/families.js";
import { isTruncated } from "../numerics/distributions/variates.js";
import { type Draw, movedDraws, operandsOfDraws } from "./draws.js";
import type { Expression } from "./expression.js";

export interface Change {
  species: number;
  amount: number;
}

/** A product whose stoichiometry is drawn at each firing. */
export interface DrawnChange {
  species: number;
  /** It must come out as a whole number from 0. */
  amount: Expression;
  /** The amount at the start of the first parameter set, with each draw at its mean. Only for planning. */
  mean: number;
}

/** It is drawn when the products appear, from the state just before. It reads neither time nor a rate rule. */
export interface Burst {
  draws: Draw[];
  products: DrawnChange[];
}

export interface Effect {
  /** The net fixed change of one firing, without zeros. */
  changes: Change[];
  /** One for each coupled copy of a model that fires. They all read the same random numbers. */
  bursts?: Burst[];
  /** The species that counts the firings, if they are counted. It is among the changes. */
  counter?: number;
  delay?: ReactionDelay;
}

export interface ReactionDelay {
  /** Reads parameters and `draws` only. */
  duration: Expression;
  /** They are made at each firing, and read parameters only. */
  draws?: Draw[];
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

export function drawnChanges(
  { bursts = [], delay }: Effect,
  stage: FiringStage = "net",
): DrawnChange[] {
  const isNow = stage === "net" || stage === (delay ? "finish" : "start");
  return isNow ? bursts.flatMap(({ products }) => products) : [];
}

/** The fixed changes, with `amountOf` each drawn one added. */
function withDrawn(
  effect: Effect,
  stage: FiringStage,
  amountOf: (change: DrawnChange) => number,
): Change[] {
  const fixed = fixedChanges(effect, stage);
  if (!effect.bursts) return fixed;
  const totals = new Map(fixed.map(({ species, amount }) => [species, amount]));
  for (const change of drawnChanges(effect, stage))
    totals.set(change.species, (totals.get(change.species) ?? 0) + amountOf(change));
  return Array.from(totals, ([species, amount]) => ({ species, amount }));
}

/** The expected changes, for drifts. That of a burst is only as good as its `mean`. */
export function meanChanges(effect: Effect, stage: FiringStage = "net"): Change[] {
  return withDrawn(effect, stage, ({ mean }) => mean);
}

/** The fixed changes, and a change of 0 for any other species that a burst adds to. */
export function touchingChanges(effect: Effect, stage: FiringStage = "net"): Change[] {
  return withDrawn(effect, stage, () => 0);
}

export function changedSpecies(effect: Effect): number[] {
  return touchingChanges(effect).map(({ species }) => species);
}

/**
 * The changes at the start and then those at the finish, so a species may be listed twice. A burst
 * stands as a further change of 1, so the signs are all those that a change can have.
 */
export function changesOfBothStages(effect: Effect): Change[] {
  const gains = drawnChanges(effect).map(({ species }) => ({ species, amount: 1 }));
  return [...fixedChanges(effect, "start"), ...fixedChanges(effect, "finish"), ...gains];
}

/** All the formulas that a firing's bursts evaluate. */
export function burstFormulas({ bursts = [] }: Effect): Expression[] {
  return bursts.flatMap(({ draws, products }) => [
    ...operandsOfDraws(draws),
    ...products.map(({ amount }) => amount),
  ]);
}

/** A burst of one count that is not truncated, to which each product adds a fixed number. */
export interface PlainBurst {
  draw: Draw;
  offsets: Change[];
}

export function plainBurst({ draws, products }: Burst): PlainBurst | undefined {
  const [draw] = draws;
  const family = families[draw.distribution];
  if (draws.length > 1 || !family.counts || isTruncated(family, draw.operands)) return undefined;
  const offsets = products.map(({ species, amount }) => {
    const terms = amount.kind === "apply" && amount.operator === "add" ? amount.operands : [amount];
    const rest = terms.filter(
      (term) => term.kind !== "variable" || term.index !== draw.target.index,
    );
    const sum = rest.reduce((all, term) => all + (term.kind === "number" ? term.value : NaN), 0);
    return { species, amount: rest.length === terms.length - 1 ? sum : NaN };
  });
  const isPlain = offsets.every(({ amount }) => Number.isInteger(amount) && amount >= 0);
  return isPlain ? { draw, offsets } : undefined;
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
  { changes, bursts, delay }: Effect,
  moveSpecies: (species: number) => number,
  moveFormula: (formula: Expression) => Expression,
): Effect {
  const moveChanges = (own: Change[]): Change[] =>
    own.map(({ species, amount }) => ({ species: moveSpecies(species), amount }));
  const moved: Effect = { changes: moveChanges(changes) };
  if (bursts) {
    moved.bursts = bursts.map(({ draws, products }) => ({
      draws: movedDraws(draws, moveFormula),
      products: products.map(({ species, amount, mean }) => ({
        species: moveSpecies(species),
        amount: moveFormula(amount),
        mean,
      })),
    }));
  }
  if (!delay) return moved;
  const [onStart, onFinish] = [delay.onStart, delay.onFinish].map(moveChanges);
  const draws = delay.draws && { draws: movedDraws(delay.draws, moveFormula) };
  return {
    ...moved,
    delay: { duration: moveFormula(delay.duration), onStart, onFinish, ...draws },
  };
}

/** The effect of firing together reactions that change different species and have equal delays. */
export function jointEffect(effects: readonly Effect[]): Effect {
  const [changes, onStart, onFinish] = (["net", "start", "finish"] as const).map((stage) =>
    effects.flatMap((effect) => fixedChanges(effect, stage)),
  );
  const [{ delay }] = effects;
  const bursts = effects.flatMap((effect) => effect.bursts ?? []);
  return {
    changes,
    ...(bursts.length > 0 && { bursts }),
    ...(delay && { delay: { ...delay, onStart, onFinish } }),
  };
}
