import { containing, type Expression, memoised } from "../expression.js";

/** For each species of a law, how many of its factors are that species. */
export type Copies = ReadonlyMap<number, number>;

const NONE: Copies = new Map();

/** No falling factorial of a real reaction takes away more. */
const MOST_COPIES = 8;

function isSmallWhole(node: Expression): node is Expression & { value: number } {
  const value = node.kind === "number" ? node.value : NaN;
  return Number.isInteger(value) && value >= 0 && value <= MOST_COPIES;
}

function joined(parts: (Copies | undefined)[]): Copies | undefined {
  const total = new Map<number, number>();
  for (const part of parts) {
    if (!part) return undefined;
    for (const [species, copies] of part) total.set(species, (total.get(species) ?? 0) + copies);
  }
  return total;
}

/**
 * Recognises a product of counts, such as k A B, k A (A - 1) / 2 or k A^2, whatever its other
 * factors are; any other law gives undefined. Reuse it across laws.
 */
export function copiesFinder(): (law: Expression) => Copies | undefined {
  const readsSpecies = containing(({ kind }) => kind === "species");
  return memoised<Copies | undefined>((node, recur) => {
    if (node.kind === "species") return new Map([[node.index, 1]]);
    if (node.kind !== "apply" || !readsSpecies(node)) return NONE;
    const [left, right] = node.operands;
    switch (node.operator) {
      case "multiply":
        return joined(node.operands.map(recur));
      case "divide":
        return readsSpecies(right) ? undefined : recur(left);
      case "subtract":
        return left.kind === "species" && isSmallWhole(right) ? recur(left) : undefined;
      case "power":
        return isSmallWhole(right) ? joined(Array(right.value).fill(recur(left))) : undefined;
      default:
        return undefined;
    }
  });
}
