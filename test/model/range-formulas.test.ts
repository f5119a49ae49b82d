import fc from "fast-check";
import { expect, test } from "vitest";
import { readsSpecies, readsTime } from "../../src/model/analysis/dependencies.js";
import { IntervalTape } from "../../src/model/analysis/intervals/interval-tape.js";
import { RangeWriter } from "../../src/model/analysis/intervals/range-formulas.js";
import {
  apply,
  call,
  evaluator,
  literal,
  nodesOf,
  slot,
  time,
} from "../../src/model/expression.js";

const leaves = [time, time, slot("species", 0), slot("species", 1), ...[-2, 0.5, 3].map(literal)];
const unary = ["negate", "abs", "exp", "log", "sqrt", "tanh", "sin"] as const;
const binary = ["add", "subtract", "multiply", "divide", "power", "min", "max"] as const;

function formulas(depth: number) {
  if (depth === 0) return fc.constantFrom(...leaves);
  const inner = formulas(depth - 1);
  const ofTwo = fc.tuple(fc.constantFrom(...binary), inner, inner).map((parts) => call(...parts));
  return fc.oneof(
    inner,
    ofTwo,
    ofTwo,
    fc.tuple(fc.constantFrom(...unary), inner).map((parts) => call(...parts)),
    fc
      .tuple(inner, inner, inner)
      .map(([a, b, c]) => apply("piecewise", [a, call("less", b, literal(1)), c])),
  );
}

test("a formula stays within its range over a window, at any counts", () => {
  let checked = 0;
  const holds = (formula, from: number, species: number[]) => {
    const writer = new RangeWriter(0, readsTime);
    const range = writer.rangeOf(formula);
    const tape = new IntervalTape(writer.signals);
    // The signals are bounded before the counts are known, unless they read them.
    const known = writer.signals.some(readsSpecies) ? species : [];
    tape.fix({ species: known, variable: [], parameter: [], time: from });
    tape.bound(from, from + 0.7);
    const variable = tape.results.flatMap(({ low, high }) => [low, high]);
    const scope = { species, variable, parameter: [], time: NaN };
    const [low, high] = range.map(evaluator(scope));
    if (!Number.isFinite(low + high)) return;
    for (const share of [0.01, 0.2, 0.45, 0.8, 0.99]) {
      const evaluate = evaluator({ ...scope, time: from + 0.7 * share });
      // An interval holds defined values only, so it cannot foresee a comparison with NaN.
      if (!nodesOf([formula]).map(evaluate).every(Number.isFinite)) continue;
      const value = evaluate(formula);
      const slack = 1e-9 * (1 + Math.abs(value));
      expect(value).toBeGreaterThanOrEqual(low - slack);
      expect(value).toBeLessThanOrEqual(high + slack);
      checked += Number(low < high);
    }
  };
  const counts = fc.array(fc.constantFrom(1, 2, 7), { minLength: 2, maxLength: 2 });
  const property = fc.property(formulas(3), fc.constantFrom(0.1, 1.7, 2.6), counts, holds);
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(checked).toBeGreaterThan(3000);
});

test("mass action in a growing volume is its counts times one signal", () => {
  const [a, b] = [slot("species", 0), slot("species", 1)];
  const volume = call("add", literal(1), time);
  const writer = new RangeWriter(0, readsTime);
  const [, high] = writer.rangeOf(call("divide", call("multiply", literal(2), a, b), volume));
  expect(writer.signals).toEqual([call("divide", literal(2), volume)]);
  expect(evaluator({ species: [3, 5], variable: [0, 7], parameter: [], time: 0 })(high)).toBe(105);
});
