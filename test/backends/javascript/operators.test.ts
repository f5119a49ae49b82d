import { describe, expect, test } from "vitest";
import { compileFormulas } from "../../../src/compiler/float64/formulas.js";
import { differentiator } from "../../../src/model/analysis/derivative.js";
import {
  apply,
  evaluator,
  type Expression,
  literal,
  straightLine,
  time,
} from "../../../src/model/expression.js";
import { IntervalTape } from "../../../src/model/analysis/intervals/interval-tape.js";
import { type Operator, operators } from "../../../src/model/operators.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";

const scopeAt = (moment: number) => ({ species: [], variable: [], parameter: [], time: moment });
const valueAt = (node: Expression, moment: number) => evaluator(scopeAt(moment))(node);

const falling = apply("subtract", [literal(0.7), apply("multiply", [literal(0.5), time])]);
const operandLists = [
  [time, falling],
  [time, literal(2)],
  [falling, literal(-3)],
  [literal(1.5), time],
];

function nodesFor(operator: Operator): Expression[] {
  const isUnary = /^\(\[\w+\]\)/.test(operators[operator].toString());
  if (isUnary) return [apply(operator, [time]), apply(operator, [falling])];
  if (operator === "piecewise")
    return [apply(operator, [time, apply("less", [time, falling]), falling])];
  return operandLists.map((operands) => apply(operator, operands));
}

const random = new RandomStream().reset(1, 0, 0);
const moments = Array.from({ length: 60 }, () => 3 * random.normal());

describe.each(Object.keys(operators) as Operator[])("%s", (operator) => {
  const nodes = nodesFor(operator);

  test("compiles to what it means", () => {
    const formulas = compileFormulas(straightLine(nodes), () => undefined);
    const out = new Float64Array(nodes.length);
    for (const moment of [...moments, 0, 2, 4]) {
      // Adding 0 makes the two zeros one.
      const expected = nodes.map((node) => valueAt(node, moment) + 0);
      formulas.all(out, moment, out);
      expect([...out].map((value) => value + 0)).toEqual(expected);
      expect(nodes.map((_, at) => formulas.one(out, moment, at) + 0)).toEqual(expected);
    }
  });

  test("stays within its interval", () => {
    const tape = new IntervalTape(nodes);
    tape.fix(scopeAt(0));
    const escapes = moments.flatMap((from, index) => {
      const width = 2 ** (2 - (index % 6));
      tape.bound(from, from + width);
      return [0, 0.13, 0.5, 0.77, 1].filter((share) =>
        tape.results.some(({ low, high }, at) => {
          const value = valueAt(nodes[at], from + share * width);
          const slack = 1e-12 * Math.abs(value);
          return value < low - slack || value > high + slack;
        }),
      );
    });
    expect(escapes).toEqual([]);
  });

  test("has the slope of its differences", () => {
    const misses = nodes.flatMap((node) =>
      moments.filter((moment) => {
        const difference = (valueAt(node, moment + 1e-6) - valueAt(node, moment - 1e-6)) / 2e-6;
        const slope = valueAt(differentiator(time)(node), moment);
        const isNear = Math.abs(slope - difference) <= 1e-5 * (1 + Math.abs(difference));
        return Number.isFinite(difference) && !isNear;
      }),
    );
    expect(misses).toEqual([]);
  });
});
