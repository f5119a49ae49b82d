// Mass action as data: a constant, and the counts that it multiplies.
import { apply, containing, type Expression, memoised } from "../expression.js";
import { productOf } from "../formula.js";

/** A count, less the molecules that earlier factors have taken: the X - 1 of X (X - 1). */
export interface CountFactor {
  species: number;
  taken: number;
}

/** With a constant that is not negative, it is never negative and never falls as a count rises. */
export interface Product {
  /** Reads no species. */
  constant: Expression;
  /** Those that take fewest come first. */
  factors: CountFactor[];
}

interface Parts {
  above: Expression[];
  below: Expression[];
  factors: CountFactor[];
}

/** Rules that multiply each other could otherwise flatten into exponentially many parts. */
const MOST_PARTS = 32;

function wholeOf(node: Expression): number | undefined {
  const value = node.kind === "number" ? node.value : NaN;
  return Number.isInteger(value) && value >= 0 && value <= MOST_PARTS ? value : undefined;
}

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

function counting(species: number, taken: number | undefined): Parts | undefined {
  return taken === undefined ? undefined : { above: [], below: [], factors: [{ species, taken }] };
}

/** Wherever one factor is negative, another is 0. */
function isFalling(factors: CountFactor[]): boolean {
  return factors.every(
    ({ species, taken }) =>
      taken === 0 || factors.some((each) => each.species === species && each.taken === taken - 1),
  );
}

/** Gives the product that a law is, if it is one. Reuse it across laws. */
export function productFinder(): (law: Expression) => Product | undefined {
  const readsSpecies = containing(({ kind }) => kind === "species");
  const partsOfShared = memoised<Parts | undefined>((node) => partsOfApplication(node));

  function partsOf(node: Expression): Parts | undefined {
    if (node.kind === "species") return counting(node.index, 0);
    if (node.kind === "apply" && readsSpecies(node)) return partsOfShared(node);
    return { above: [node], below: [], factors: [] };
  }

  function partsOfApplication(node: Expression): Parts | undefined {
    if (node.kind !== "apply") return partsOf(node);
    const [left, right] = node.operands;
    switch (node.operator) {
      case "multiply":
        return joined(node.operands.map(partsOf));
      case "divide":
        if (readsSpecies(right)) return undefined;
        return joined([partsOf(left), { above: [], below: [right], factors: [] }]);
      case "subtract":
        return left.kind === "species" ? counting(left.index, wholeOf(right)) : undefined;
      case "power":
        return wholeOf(right) ? joined(Array(wholeOf(right)).fill(partsOf(left))) : undefined;
      default:
        return undefined;
    }
  }

  return (law) => {
    const parts = partsOfApplication(law);
    if (!parts || !isFalling(parts.factors)) return undefined;
    const { above, below, factors } = parts;
    const top = productOf(above);
    return {
      constant: below.length > 0 ? apply("divide", [top, productOf(below)]) : top,
      factors: factors.toSorted((a, b) => a.taken - b.taken),
    };
  };
}
