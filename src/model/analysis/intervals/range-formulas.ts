// Interval arithmetic as a rewriting of formulas. The parts of a formula that move between firings
// and read no count are its signals. Given their ranges over a window of time, the formula's own
// range there is a formula of the counts, which holds however they change.
import { cached } from "../../cache.js";
import { readsSpecies } from "../dependencies.js";
import {
  type Application,
  apply,
  call,
  type Expression,
  literal,
  memoised,
  slot,
} from "../../expression.js";
import { productOf } from "../../formula.js";
import { isComparison, isLogical, type Operator } from "../../operators.js";
import { numbering } from "../numbering.js";

/** An end is NaN or infinite where the ranges of the signals are too wide to bound the formula. */
export type RangeFormulas = [low: Expression, high: Expression];

/** A product, by what its factors read. */
interface Factors {
  countless?: Expression;
  /** Reads counts, and does not move. */
  still?: Expression;
  mixed?: RangeFormulas;
}

const [ZERO, ONE, UNKNOWN] = [0, 1, NaN].map(literal);

const RISING = new Set("add min max exp tanh atan sinh asinh".split(" "));
const RISING_FROM_ZERO = new Set(["sqrt", "log", "log10"]);

export const ends = ([low, high]: RangeFormulas): Expression[] =>
  low === high ? [low] : [low, high];

export const spanning = (values: Expression[]): RangeFormulas =>
  values.length === 1 ? [values[0], values[0]] : [apply("min", values), apply("max", values)];

/** An operator's values at each of `left` and each end of `right`. */
export const corners = (
  operator: Operator,
  left: Expression[],
  right: RangeFormulas,
): Expression[] => left.flatMap((x) => ends(right).map((y) => call(operator, x, y)));

const product = (left: RangeFormulas, right: RangeFormulas): RangeFormulas =>
  spanning(corners("multiply", ends(left), right));

const straddlesZero = ([low, high]: RangeFormulas): Expression =>
  call("and", call("less", low, ZERO), call("greaterOrEqual", high, ZERO));

function reciprocal(range: RangeFormulas): RangeFormulas {
  const hasPole = straddlesZero(range);
  // Adding 0 turns -0 into 0.
  const inverse = (end: Expression): Expression =>
    call("piecewise", UNKNOWN, hasPole, call("divide", ONE, call("add", end, ZERO)));
  return [inverse(range[1]), inverse(range[0])];
}

/** As in interval.ts, the range holds the values that are defined. */
function power([low, high]: RangeFormulas, exponent: Expression): RangeFormulas {
  const isWhole = call("equal", call("floor", exponent), exponent);
  const least = call("piecewise", low, isWhole, call("max", low, ZERO));
  const [first, last] = [least, high].map((base) => call("power", base, exponent));
  const atZero = call(
    "piecewise",
    ...[ZERO, call("greater", exponent, ZERO), ONE, call("equal", exponent, ZERO), UNKNOWN],
  );
  return spanning([first, last, call("piecewise", atZero, straddlesZero([least, high]), last)]);
}

export class RangeWriter {
  /**
   * The ends of signal i are read from the variables `firstVariable + 2 i` and the next. An operator
   * that has no rule here is a signal as a whole, and so a signal may read counts after all.
   */
  readonly signals: Expression[] = [];
  private readonly numberOf = numbering();
  private readonly known = new Map<number, RangeFormulas>();

  constructor(
    private readonly firstVariable: number,
    private readonly moves: (node: Expression) => boolean,
  ) {}

  readonly rangeOf = memoised<RangeFormulas>((node) => {
    if (!this.moves(node)) return [node, node];
    return (node.kind === "apply" && readsSpecies(node) && this.byRule(node)) || this.signal(node);
  });

  private signal(node: Expression): RangeFormulas {
    return cached(this.known, this.numberOf(node), () => {
      const first = this.firstVariable + 2 * (this.signals.push(node) - 1);
      return [slot("variable", first), slot("variable", first + 1)];
    });
  }

  private byRule(node: Application): RangeFormulas | undefined {
    const { operator, operands } = node;
    if (operator === "multiply" || operator === "divide") return this.ofProduct(node);
    if (operator === "piecewise") return this.ofCases(operands);
    const [x, y] = [0, 1].map((at) => () => this.rangeOf(operands[at]));
    const atEnds = (operandAt: (end: number) => Expression[]): RangeFormulas => [
      apply(operator, operandAt(0)),
      apply(operator, operandAt(1)),
    ];
    if (RISING.has(operator))
      return atEnds((end) => operands.map((operand) => this.rangeOf(operand)[end]));
    if (RISING_FROM_ZERO.has(operator)) return atEnds((end) => [call("max", x()[end], ZERO)]);
    if (operator === "subtract") return atEnds((end) => [x()[end], y()[1 - end]]);
    if (operator === "negate") return atEnds((end) => [x()[1 - end]]);
    if (operator === "abs") {
      const [low, high] = x();
      return [call("max", low, call("negate", high), ZERO), call("max", call("negate", low), high)];
    }
    if (operator !== "power") return undefined;
    if (!this.moves(operands[1])) return power(x(), operands[1]);
    // A power rises or falls with each operand while its base is not negative.
    const powers = corners(operator, ends(x()), y());
    const isNegative = call("less", x()[0], ZERO);
    return spanning([...powers, call("piecewise", UNKNOWN, isNegative, powers[0])]);
  }

  private ofCases(operands: readonly Expression[]): RangeFormulas | undefined {
    const conditions = operands.filter((_, at) => at % 2 === 1 && this.moves(operands[at]));
    const isTruth = (node: Expression): boolean =>
      node.kind === "apply" && (isComparison(node.operator) || isLogical(node.operator));
    if (!conditions.every(isTruth)) return undefined;
    const atEnd = (end: number): Expression => {
      const cases = operands.map((each, at) => (at % 2 === 1 ? each : this.rangeOf(each)[end]));
      if (conditions.length === 0) return apply("piecewise", cases);
      let rest = cases[cases.length - 1];
      for (let at = cases.length - 3; at >= 0; at -= 2) {
        const [isSure, isPossible] = this.rangeOf(cases[at + 1]);
        const either = call(end === 0 ? "min" : "max", cases[at], rest);
        rest = call("piecewise", cases[at], isSure, either, isPossible, rest);
      }
      return rest;
    };
    return [atEnd(0), atEnd(1)];
  }

  /** Most laws come out as a product of counts times one signal. */
  private ofProduct(node: Application): RangeFormulas {
    const { countless, still, mixed } = this.factorsOf(node);
    const moving = [countless && this.rangeOf(countless), mixed]
      .filter((range) => range !== undefined)
      .reduce(product);
    if (!still) return moving;
    if (!this.isNeverNegative(still)) return product([still, still], moving);
    return [call("multiply", still, moving[0]), call("multiply", still, moving[1])];
  }

  private readonly factorsOf = memoised<Factors>((node, recur) => {
    if (!readsSpecies(node)) return { countless: node };
    if (node.kind !== "apply" || (node.operator !== "multiply" && node.operator !== "divide"))
      return this.moves(node) ? { mixed: this.rangeOf(node) } : { still: node };
    const parts = node.operands.map(recur);
    const isQuotient = node.operator === "divide";
    const joined = (kind: "countless" | "still"): Expression | undefined => {
      const below = isQuotient && parts[1][kind];
      if (below) return call("divide", parts[0][kind] ?? ONE, below);
      const factors = parts.flatMap((part) => part[kind] ?? []);
      return factors.length > 0 ? productOf(factors) : undefined;
    };
    const ranges = parts.flatMap(({ mixed }, at) =>
      mixed ? [isQuotient && at === 1 ? reciprocal(mixed) : mixed] : [],
    );
    const mixed = ranges.length > 0 ? ranges.reduce(product) : undefined;
    return { countless: joined("countless"), still: joined("still"), mixed };
  });

  private readonly isNeverNegative = memoised<boolean>((node, recur) => {
    if (node.kind === "number") return node.value >= 0;
    if (node.kind !== "apply") return node.kind === "species";
    return ["add", "multiply", "divide"].includes(node.operator) && node.operands.every(recur);
  });
}
