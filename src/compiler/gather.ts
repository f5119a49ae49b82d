import { apply, type Expression, literal, memoised } from "../model/expression.js";
import { Dependence } from "./dependence.js";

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
  const copies = Math.abs(right.value);
  if (!Number.isInteger(copies) || copies > HIGHEST_POWER) return whole;
  const factors = Array.from({ length: copies }, () => recur(left)).flat();
  return right.value < 0 ? inverted(factors) : factors;
}

/** Splits products, quotients and whole powers into their factors; constants stay in one piece. */
export function factoriser(
  dependence: (node: Expression) => Dependence,
): (node: Expression) => Factor[] {
  return memoised<Factor[]>((node, recur) => {
    const whole = [{ node, divides: false }];
    if (dependence(node) === Dependence.parameters) return whole;
    const factors = factorsOneDeep(node, recur);
    return factors.length > MOST_FACTORS ? whole : factors;
  });
}

function product(factors: Expression[]): Expression {
  if (factors.length === 0) return literal(1);
  return factors.length === 1 ? factors[0] : apply("multiply", factors);
}

export function quotient(factors: Factor[]): Expression {
  const above = product(factors.filter(({ divides }) => !divides).map(({ node }) => node));
  const below = factors.filter(({ divides }) => divides).map(({ node }) => node);
  return below.length === 0 ? above : apply("divide", [above, product(below)]);
}

/**
 * Rewrites each product so that its constants stand together, and so do its factors that depend
 * on time alone. The host then cancels such things as Avogadro's number and an entry's volume in
 * f64, where each alone might not fit f32.
 */
export function gatherer(
  dependence: (node: Expression) => Dependence,
): (node: Expression) => Expression {
  const factorsOf = factoriser(dependence);
  return memoised<Expression>((node, recur) => {
    if (node.kind !== "apply" || dependence(node) === Dependence.parameters) return node;
    const factors = factorsOf(node);
    if (factors[0]?.node === node) {
      const isOnPath = dependence(node) === Dependence.path;
      return isOnPath ? apply(node.operator, node.operands.map(recur)) : node;
    }
    const having = (kind: Dependence): Factor[] =>
      factors.filter((factor) => dependence(factor.node) === kind);
    const known = [having(Dependence.parameters), having(Dependence.time)]
      .filter((group) => group.length > 0)
      .map((group) => ({ node: quotient(group), divides: false }));
    const onPath = having(Dependence.path).map((factor) => ({
      ...factor,
      node: recur(factor.node),
    }));
    return quotient([...known, ...onPath]);
  });
}
