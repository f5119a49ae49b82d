// Partial derivatives of the rates along directions in parameter space.
import { differentiatorAlong, isZero } from "../../../model/analysis/derivative.js";
import { type Expression, literal } from "../../../model/expression.js";

/** How fast each of the network's parameters moves with one quantity of the model. */
export type Direction = number[];

/** Differentiates along a direction. It remembers subexpressions, so reuse it across expressions. */
export function derivativeAlong(direction: Direction): (node: Expression) => Expression {
  return differentiatorAlong((leaf) =>
    literal(leaf.kind === "parameter" ? direction[leaf.index] : 0),
  );
}

export interface RateSlope {
  direction: number;
  reaction: number;
  value: Expression;
}

/** The derivatives of the rates along each direction, without those that are 0. */
export function rateDerivativesOf(
  rates: readonly Expression[],
  directions: Direction[],
): RateSlope[] {
  return directions.flatMap((along, direction) => {
    const slopeOf = derivativeAlong(along);
    return rates
      .map((rate, reaction) => ({ direction, reaction, value: slopeOf(rate) }))
      .filter(({ value }) => !isZero(value));
  });
}
