// Splits the net rate law of a reversible reaction into a forward and a backward propensity.
import { apply, type Expression, literal, memoised } from "../expression.js";
import { sumOf } from "../formula.js";
import type { VanishingTest } from "../analysis/vanishing.js";

export interface Directions {
  forward: Expression;
  backward: Expression;
}

/** The nodes that stand for a reaction's species in its law, fixed species included. */
export interface Sides {
  reactants: Expression[];
  /** Those that firing adds to, and those that it takes from. A catalyst is in neither. */
  produced: Expression[];
  consumed: Expression[];
}

/**
 * The two directions of a net rate law. A difference is not always one: `b*S*(N - I)` is a single
 * propensity, which shows in that its negative term also needs the reactant.
 */
export function splitLaw(
  law: Expression,
  sides: Sides,
  vanishes: VanishingTest,
): Directions | undefined {
  const needsOneOf = (term: Expression, species: Expression[]): boolean =>
    species.some((node) => vanishes(term, node, 0));
  for (const { forward, backward } of differences(law, new Set())) {
    // In `2 X -> 3 X; k*X*(X - 1)` both terms need X, but the second has the lower order in X,
    // which a backward reaction would not have.
    const produced = sides.produced.filter(
      (node) =>
        !sides.reactants.includes(node) || orderIn(node, backward) >= orderIn(node, forward),
    );
    if (
      needsOneOf(forward, sides.reactants) &&
      needsOneOf(backward, produced) &&
      !needsOneOf(backward, sides.consumed)
    ) {
      return { forward, backward };
    }
  }
  return undefined;
}

/** The power of `species` that a term grows with. What is not a rational function counts as 0. */
function orderIn(species: Expression, term: Expression): number {
  return memoised<number>((node, recur) => {
    if (node === species) return 1;
    if (node.kind !== "apply") return 0;
    const { operator, operands } = node;
    const orders = operands.map(recur);
    if (operator === "multiply") return orders.reduce((sum, order) => sum + order, 0);
    if (operator === "divide") return orders[0] - orders[1];
    if (operator === "power")
      return orders[0] * (operands[1].kind === "number" ? operands[1].value : 1);
    const isSum = operator === "add" || operator === "subtract" || operator === "negate";
    return isSum ? orders.reduce((most, order) => Math.max(most, order)) : 0;
  })(term);
}

/** Each way to read `node` as one term minus another, under its factors and denominators. */
function* differences(node: Expression, seen: Set<Expression>): Generator<Directions> {
  if (node.kind !== "apply" || seen.has(node)) return;
  seen.add(node);
  const { operator, operands } = node;
  if (operator === "add" || operator === "subtract") {
    const { positive, negative } = termsOf(node);
    if (positive.length === 0 || negative.length === 0) return;
    yield { forward: sumOf(positive), backward: sumOf(negative) };
  } else if (operator === "multiply" || operator === "divide" || operator === "negate") {
    const opposite = withoutMinus(node);
    if (opposite) {
      for (const { forward, backward } of differences(opposite, seen)) {
        yield { forward: backward, backward: forward };
      }
      return;
    }
    for (let at = 0; at < (operator === "divide" ? 1 : operands.length); at++) {
      for (const { forward, backward } of differences(operands[at], seen)) {
        yield {
          forward: apply(operator, operands.with(at, forward)),
          backward: apply(operator, operands.with(at, backward)),
        };
      }
    }
  }
}

function termsOf(sum: Expression): { positive: Expression[]; negative: Expression[] } {
  const terms = { positive: [] as Expression[], negative: [] as Expression[] };
  const opened = new Set<Expression>();
  const collect = (node: Expression, positive: boolean): void => {
    const isSum = node.kind === "apply" && ["add", "subtract"].includes(node.operator);
    if (isSum && !opened.has(node)) {
      opened.add(node);
      node.operands.forEach((operand, at) =>
        collect(operand, node.operator === "subtract" && at === 1 ? !positive : positive),
      );
      return;
    }
    const opposite = withoutMinus(node);
    if (opposite) collect(opposite, !positive);
    else terms[positive ? "positive" : "negative"].push(node);
  };
  collect(sum, true);
  return terms;
}

/** The opposite of a term that leads with a minus sign, as in `-k*B` or `-1*k*B/V`. */
function withoutMinus(node: Expression): Expression | undefined {
  if (node.kind === "number") return node.value < 0 ? literal(-node.value) : undefined;
  if (node.kind !== "apply") return undefined;
  if (node.operator === "negate") return node.operands[0];
  if (node.operator !== "multiply" && node.operator !== "divide") return undefined;
  const leading = withoutMinus(node.operands[0]);
  return leading && apply(node.operator, node.operands.with(0, leading));
}
