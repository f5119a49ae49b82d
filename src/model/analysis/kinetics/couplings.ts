// How firings act on rate laws, through the species: tables over a list of slopes.
import { meanChanges } from "../../effects.js";
import type { Slope } from "./rate-laws.js";
import type { Reaction } from "../../network.js";
import type { ReactionGroup } from "./reaction-groups.js";

type SlopePlace = Omit<Slope, "value">;

/** What one firing of `mover` does to another reaction's law: a sum of amounts times slopes. */
export interface Coupling {
  mover: number;
  terms: { slope: number; amount: number }[];
}

/** For each reaction, what acts on its law. */
export function couplingsOf(slopes: readonly SlopePlace[], reactions: Reaction[]): Coupling[][] {
  const movers = new Map<number, [mover: number, amount: number][]>();
  reactions.forEach((reaction, mover) => {
    for (const { species, amount } of meanChanges(reaction)) {
      if (!movers.has(species)) movers.set(species, []);
      movers.get(species)?.push([mover, amount]);
    }
  });
  const couplings = reactions.map(() => new Map<number, Coupling>());
  slopes.forEach(({ reaction, species }, slope) => {
    for (const [mover, amount] of movers.get(species) ?? []) {
      if (!couplings[reaction].has(mover)) couplings[reaction].set(mover, { mover, terms: [] });
      couplings[reaction].get(mover)?.terms.push({ slope, amount });
    }
  });
  return couplings.map((own) => [...own.values()]);
}

/** An amount times a slope, which adds to one entry of the rate equations' Jacobian. */
export type JacobianTerm = Record<"row" | "column" | "slope" | "amount", number>;

export function jacobianTermsOf(
  slopes: readonly SlopePlace[],
  reactions: Reaction[],
): JacobianTerm[] {
  return slopes.flatMap(({ reaction, species: column }, slope) =>
    meanChanges(reactions[reaction]).map(({ species: row, amount }) => ({ row, column, slope, amount })),
  );
}

/** The terms of the slope of a group's net rate by its own net firings. */
export function ownSlopeOf(
  slopes: readonly SlopePlace[],
  { changes, forward, backward }: ReactionGroup,
): Coupling["terms"] {
  return slopes.flatMap(({ reaction, species }, slope) => {
    const sign = Number(forward.includes(reaction)) - Number(backward.includes(reaction));
    const change = sign === 0 ? undefined : changes.find((each) => each.species === species);
    return change ? [{ slope, amount: sign * change.amount }] : [];
  });
}
