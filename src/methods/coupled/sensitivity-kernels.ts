// The kernels that only sensitivities run.
import { differentiatorAlong, isZero } from "../../model/analysis/derivative.js";
import { type Expression, literal } from "../../model/expression.js";

/** How fast each of the network's parameters moves with one quantity of the model. */
export type Direction = number[];

/**
 * One exact path of a network that holds a model twice, in which both halves read the same random
 * numbers (Rathinam, Sheppard and Khammash 2010): a stream for each reaction, or one for all.
 */
export interface SharedNoiseKernel {
  name: "shared-noise";
  streams: "one" | "each";
}

/** For a network that holds a model twice (Morshed, Ingalls and Ilie 2018). */
export interface CoupledImplicitKernel {
  name: "coupled-implicit";
  epsilon: number;
}

/** An exact path that keeps the derivative of its log-likelihood in a variable for each direction. */
export interface ScoreKernel {
  name: "likelihood-ratio";
  directions: Direction[];
}

/**
 * An exact path that follows how the times of its firings move (Sheppard, Rathinam and Khammash
 * 2012). For each direction and, within it, each integrand, a variable keeps the derivative of the
 * integral from the first output time on.
 */
export interface PathwiseKernel {
  name: "pathwise";
  directions: Direction[];
  integrands: Expression[];
}

export type SensitivityKernel =
  SharedNoiseKernel | CoupledImplicitKernel | ScoreKernel | PathwiseKernel;

/** Reuse it across expressions. */
export function slopeAlong(direction: Direction): (node: Expression) => Expression {
  return differentiatorAlong((leaf) =>
    literal(leaf.kind === "parameter" ? direction[leaf.index] : 0),
  );
}

export interface RateSlope {
  direction: number;
  reaction: number;
  value: Expression;
}

/** Those that are not 0. */
export function rateSlopesOf(rates: readonly Expression[], directions: Direction[]): RateSlope[] {
  return directions.flatMap((along, direction) => {
    const slopeOf = slopeAlong(along);
    return rates
      .map((rate, reaction) => ({ direction, reaction, value: slopeOf(rate) }))
      .filter(({ value }) => !isZero(value));
  });
}
