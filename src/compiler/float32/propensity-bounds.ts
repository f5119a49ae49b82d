// Interval arithmetic as a rewriting of formulas: from the range of each smooth signal over a panel
// to a bound on a rate there, which thinning needs. Unlike those of range-formulas.ts, these
// formulas never rely on NaN, which a shader may not have.
import {
  type Application,
  apply,
  call,
  type Expression,
  literal,
  memoised,
  slot,
  type Slot,
} from "../../model/expression.js";
import type { Float32Network } from "./network.js";
import { formulaRefusal } from "./refusals.js";
import {
  corners,
  ends,
  type RangeFormulas,
  spanning,
} from "../../model/analysis/intervals/range-formulas.js";

const RISING = new Set("add min max exp log log10 sqrt tanh atan sinh asinh".split(" "));

const ZERO = literal(0);
const nearestToZero = ([low, high]: RangeFormulas): Expression =>
  apply("min", [apply("max", [low, ZERO]), high]);

function quotientRange(above: RangeFormulas, below: RangeFormulas): RangeFormulas {
  const [low, high] = spanning(corners("divide", ends(above), below));
  if (below[0] === below[1]) return [low, high];
  const keepsSign = apply("notEqual", [nearestToZero(below), ZERO]);
  return [
    apply("piecewise", [low, keepsSign, literal(-Infinity)]),
    apply("piecewise", [high, keepsSign, literal(Infinity)]),
  ];
}

function rangeOf({ operator }: Application, ranges: RangeFormulas[]): RangeFormulas {
  const [x, y] = ranges;
  const [lows, highs] = [ranges.map(([low]) => low), ranges.map(([, high]) => high)];
  // The conditions of a piecewise do not move within a panel.
  if (RISING.has(operator) || operator === "piecewise") {
    return [apply(operator, lows), apply(operator, highs)];
  }
  switch (operator) {
    case "subtract":
      return [apply(operator, [x[0], y[1]]), apply(operator, [x[1], y[0]])];
    case "multiply":
      return ranges.reduce((left, right) => spanning(corners(operator, ends(left), right)));
    case "divide":
      return quotientRange(x, y);
    case "power":
      return spanning(corners(operator, [...ends(x), nearestToZero(x)], y));
    case "negate":
    case "abs":
    case "cosh":
      return spanning([...x, nearestToZero(x)].map((value) => apply(operator, [value])));
    case "sin":
    case "cos":
      return [literal(-1), literal(1)];
    default:
      throw formulaRefusal(
        `A rate law takes "${operator}" of both the time and the state`,
        "bound",
      );
  }
}

/**
 * For each reaction, a formula that is at least its propensity everywhere in the present panel and window. A
 * bound that cannot be had comes out infinite, which no path accepts.
 */
export function propensityBoundsOf({
  reactions,
  signals,
  timers: { timers, readsTimer },
}: Float32Network): Expression[] {
  const isSmooth = (node: Expression): boolean => signals.isSmooth(node) || readsTimer(node);
  const range = memoised<RangeFormulas>((node, recur) => {
    if (!isSmooth(node)) return [node, node];
    if (node.kind === "apply") return rangeOf(node, node.operands.map(recur));
    const { index } = node as Slot;
    const timer = timers.find(({ variable }) => variable === index);
    if (timer) return [node, slot("variable", timer.upper)];
    return [slot("variable", index + 1), slot("variable", index + 2)];
  });
  return reactions.map(({ propensity }) =>
    isSmooth(propensity) ? call("max", range(propensity)[1], ZERO) : propensity,
  );
}
