// How a firing acts on the rate laws, through the species: sparse tables over a list of partial derivatives.
import { cached } from "../../cache.js";
import { type Change, meanChanges } from "../../effects.js";
import type { Reaction } from "../../network.js";
import type { PartialDerivative } from "./rate-laws.js";
import type { ReactionGroup } from "./reaction-groups.js";

type DerivativePlace = Omit<PartialDerivative, "value">;

/** A reaction that changes some species, and by how much. */
export type Mover = [reaction: number, amount: number];

/** Turns each reaction's changes into each species' movers. Species come in the order of their first change. */
export function moversOf(changes: readonly Change[][]): Map<number, Mover[]> {
  const movers = new Map<number, Mover[]>();
  changes.forEach((own, at) => {
    for (const { species, amount } of own) cached(movers, species, () => []).push([at, amount]);
  });
  return movers;
}

/** What one firing of `mover` does to another reaction's law: a sum of amounts times derivatives. */
export interface Coupling {
  mover: number;
  terms: { derivative: number; amount: number }[];
}

/** For each reaction, what acts on its law. */
export function couplingsOf(
  derivatives: readonly DerivativePlace[],
  reactions: Reaction[],
): Coupling[][] {
  const movers = moversOf(reactions.map((reaction) => meanChanges(reaction)));
  const couplings = reactions.map(() => new Map<number, Coupling>());
  derivatives.forEach(({ reaction, species }, derivative) => {
    for (const [mover, amount] of movers.get(species) ?? []) {
      const { terms } = cached(couplings[reaction], mover, () => ({ mover, terms: [] }));
      terms.push({ derivative, amount });
    }
  });
  return couplings.map((own) => [...own.values()]);
}

/** An amount times a derivative, which adds to one entry of the rate equations' Jacobian. */
export type JacobianTerm = Record<"row" | "column" | "derivative" | "amount", number>;

export function jacobianTermsOf(
  derivatives: readonly DerivativePlace[],
  reactions: Reaction[],
): JacobianTerm[] {
  return derivatives.flatMap(({ reaction, species: column }, derivative) =>
    meanChanges(reactions[reaction]).map(({ species: row, amount }) => ({
      row,
      column,
      derivative,
      amount,
    })),
  );
}

/** The terms of the derivative of a group's net rate by its own net firings. */
export function ownDerivativeOf(
  derivatives: readonly DerivativePlace[],
  { changes, forward, backward }: ReactionGroup,
): Coupling["terms"] {
  return derivatives.flatMap(({ reaction, species }, derivative) => {
    const sign = Number(forward.includes(reaction)) - Number(backward.includes(reaction));
    const change = sign === 0 ? undefined : changes.find((each) => each.species === species);
    return change ? [{ derivative, amount: sign * change.amount }] : [];
  });
}
