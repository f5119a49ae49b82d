// Splits products into their factors, and regroups those by what they depend on.
import { isConstant } from "../../model/analysis/dependencies.js";
import { apply, type Expression, literal, memoised } from "../../model/expression.js";
import { productOf } from "../../model/formula.js";

/** Whole powers up to this are multiplied out: pow of a negative base is undefined in WGSL. */
const HIGHEST_POWER = 8;

/** Rules that multiply each other could otherwise flatten into exponentially many factors. */
const MOST_FACTORS = 32;

export interface Factor {
  node: Expression;
  divides: boolean;
}

const inverted = (factors: Factor[]): Factor[] =>
  factors.map(({ node, divides }) => ({ node, divides: !divides }));

function factorsOneDeep(node: Expression, recur: (node: Expression) => Factor[]): Factor[] {
  const whole = [{ node, divides: false }];
  if (node.kind !== "apply") return whole;
  const [left, right] = node.operands;
  if (node.operator === "multiply") return node.operands.flatMap((operand) => recur(operand));
  if (node.operator === "divide") return [...recur(left), ...inverted(recur(right))];
  if (node.operator === "negate") return [{ node: literal(-1), divides: false }, ...recur(left)];
  if (node.operator !== "power" || right.kind !== "number") return whole;
  const exponent = Math.abs(right.value);
  if (!Number.isInteger(exponent) || exponent > HIGHEST_POWER) return whole;
  const factors = Array.from({ length: exponent }, () => recur(left)).flat();
  return right.value < 0 ? inverted(factors) : factors;
}

/** Splits products, quotients and whole powers into their factors; constants stay in one piece. */
export function factoriser(): (node: Expression) => Factor[] {
  return memoised<Factor[]>((node, recur) => {
    const whole = [{ node, divides: false }];
    if (isConstant(node)) return whole;
    const factors = factorsOneDeep(node, recur);
    return factors.length > MOST_FACTORS ? whole : factors;
  });
}

export function quotient(factors: Factor[]): Expression {
  const above = productOf(factors.filter(({ divides }) => !divides).map(({ node }) => node));
  const below = factors.filter(({ divides }) => divides).map(({ node }) => node);
  return below.length === 0 ? above : apply("divide", [above, productOf(below)]);
}

/**
 * Rewrites each product so that its constants stand together, and so do its factors that depend
 * on time alone. The host then cancels such things as Avogadro's number and a cell's volume in
 * f64, where each alone might not fit f32.
 */
export function gatherer(
  isRandom: (node: Expression) => boolean,
): (node: Expression) => Expression {
  const factorsOf = factoriser();
  return memoised<Expression>((node, recur) => {
    if (node.kind !== "apply" || isConstant(node)) return node;
    const factors = factorsOf(node);
    if (factors[0]?.node === node)
      return isRandom(node) ? apply(node.operator, node.operands.map(recur)) : node;
    const constant = factors.filter(({ node }) => isConstant(node));
    const timed = factors.filter(({ node }) => !isConstant(node) && !isRandom(node));
    const known = [constant, timed]
      .filter((group) => group.length > 0)
      .map((group) => ({ node: quotient(group), divides: false }));
    const random = factors.filter(({ node }) => isRandom(node));
    return quotient([
      ...known,
      ...random.map(({ node, divides }) => ({ node: recur(node), divides })),
    ]);
  });
}
