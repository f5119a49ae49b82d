// Mass action as data: a constant, and the counts that it multiplies.
import { apply, type Expression, type Literal, memoised } from "../../expression.js";
import { productOf } from "../../formula.js";
import { readsSpecies } from "../dependencies.js";

/** A count, less the molecules that earlier factors have taken: the X - 1 of X (X - 1). */
export interface CountFactor {
  species: number;
  taken: number;
}

/** If the constant is not negative, the law is never negative and never falls as a count rises. */
export interface MassAction {
  /** Reads no species. */
  constant: Expression;
  /** In rising order of `taken`. */
  factors: CountFactor[];
}

interface Parts {
  above: Expression[];
  below: Expression[];
  factors: CountFactor[];
}

/** Rules that multiply each other could otherwise flatten into exponentially many parts. */
const MOST_PARTS = 32;

/** No real reaction takes more molecules of one species. */
const HIGHEST_REACTANT_ORDER = 8;

function joined(list: (Parts | undefined)[]): Parts | undefined {
  const all: Parts = { above: [], below: [], factors: [] };
  for (const parts of list) {
    if (!parts) return undefined;
    all.above.push(...parts.above);
    all.below.push(...parts.below);
    all.factors.push(...parts.factors);
    if (all.above.length + all.below.length + all.factors.length > MOST_PARTS) return undefined;
  }
  return all;
}

/** Whether the factors form falling factorials, so that wherever one is negative another is 0. */
function isFalling(factors: CountFactor[]): boolean {
  return factors.every(
    ({ species, taken }) =>
      taken === 0 || factors.some((each) => each.species === species && each.taken === taken - 1),
  );
}

/** Splits an application into constants and counts. Whole powers and offsets go up to `largest`. */
function partsFinder(largest: number, leastPower: number): (node: Expression) => Parts | undefined {
  const isWhole = (node: Expression, least: number): node is Literal =>
    node.kind === "number" &&
    Number.isInteger(node.value) &&
    node.value >= least &&
    node.value <= largest;
  const count = (species: number, taken: number): Parts => ({
    above: [],
    below: [],
    factors: [{ species, taken }],
  });
  const partsOf = (node: Expression): Parts | undefined =>
    node.kind === "apply" && readsSpecies(node) ? splitShared(node) : unsplit(node);
  const unsplit = (node: Expression): Parts =>
    node.kind === "species" ? count(node.index, 0) : { above: [node], below: [], factors: [] };
  const splitShared = memoised(split);

  function split(node: Expression): Parts | undefined {
    if (node.kind !== "apply") return unsplit(node);
    const [left, right] = node.operands;
    switch (node.operator) {
      case "multiply":
        return joined(node.operands.map(partsOf));
      case "divide":
        if (readsSpecies(right)) return undefined;
        return joined([partsOf(left), { above: [], below: [right], factors: [] }]);
      case "subtract":
        return left.kind === "species" && isWhole(right, 0)
          ? count(left.index, right.value)
          : undefined;
      case "power":
        return isWhole(right, leastPower)
          ? joined(Array(right.value).fill(partsOf(left)))
          : undefined;
      default:
        return undefined;
    }
  }
  return split;
}

/** Gives each law as mass action, or nothing for a law that is not. */
export function massActionOf(laws: readonly Expression[]): (MassAction | undefined)[] {
  const split = partsFinder(MOST_PARTS, 1);
  return laws.map((law) => {
    const parts = split(law);
    if (!parts || !isFalling(parts.factors)) return undefined;
    const { above, below, factors } = parts;
    const top = productOf(above);
    return {
      constant: below.length > 0 ? apply("divide", [top, productOf(below)]) : top,
      factors: factors.toSorted((a, b) => a.taken - b.taken),
    };
  });
}

/** For each species of a law, how many of the law's factors are that species. */
export type ReactantOrders = ReadonlyMap<number, number>;

/**
 * Gives the orders of a product of counts, such as k A B, k A (A - 1) / 2 or k A^2, and nothing for
 * any other law. Unlike `MassAction`, the product may be negative. Reuse the result across laws.
 */
export function reactantOrderFinder(): (law: Expression) => ReactantOrders | undefined {
  const split = partsFinder(HIGHEST_REACTANT_ORDER, 0);
  return (law) =>
    (readsSpecies(law) ? split(law)?.factors : [])?.reduce(
      (orders, { species }) => orders.set(species, (orders.get(species) ?? 0) + 1),
      new Map<number, number>(),
    );
}
