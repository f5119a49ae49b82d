// Each operator as a kernel computes it, against its meaning in f64.
import { expect, test } from "vitest";
import { Reals } from "../../../src/backends/wasm/assembler/vectors.js";
import { realsOf, vectorOperation } from "../../../src/backends/wasm/printer/operations.js";
import { signedBounds } from "../../../src/compiler/precision/bounds.js";
import { resultType } from "../../../src/compiler/precision/value-types.js";
import { type Operator, operators } from "../../../src/model/operators.js";
import { laneFunction } from "./support.js";

const moderate = [-40, -2, -1, -0.75, -(2 ** -10), 0, 2 ** -10, 0.3125, 1, 1.015625, 2, 2.5, 7, 30];
const extreme = [-Infinity, -1e300, -1e-30, 1e-300, 1e-30, 1e30, 1e300, Infinity, NaN];
const names = (Object.keys(operators) as Operator[]).filter((name) => name !== "piecewise");
const isUnary = (name: Operator) => /^\(\[\w+\]\)/.test(operators[name].toString());

const forms = {
  plain: (vector: Reals) => ({
    type: "f32",
    vector: vector.narrow(),
    bounds: signedBounds(-10, 6),
  }),
  wide: (vector: Reals) => ({ type: "wide", vector }),
};

function compiled(name, form, arity: number) {
  return laneFunction((inputs) => {
    const operands = inputs.slice(0, arity).map(form);
    const type = resultType(name, operands);
    return realsOf({ ...type, vector: vectorOperation(name, operands, type) });
  });
}

function agrees(got: number, wanted: number): boolean {
  if (!Number.isFinite(wanted)) return Object.is(got, wanted);
  // The error of a power grows with its exponent, and f64 has few digits near its least numbers.
  return Math.abs(got - wanted) <= 2e-6 * Math.abs(wanted) + 1e-305;
}

test.each([
  ["plain", moderate],
  ["wide", [...moderate, ...extreme]],
])("every operator on %s values agrees with f64", (form, numbers) => {
  const misses = names.flatMap((name) => {
    const arity = isUnary(name) ? 1 : 2;
    // A remainder, and a power with an extreme exponent, have no digits that 32-bit operands would fix.
    const seconds = ["remainder", "power"].includes(name) ? moderate : numbers;
    const firsts = name === "remainder" ? moderate : numbers;
    const cases = firsts.flatMap((x) => (arity === 1 ? [[x]] : seconds.map((y) => [x, y])));
    return compiled(
      name,
      forms[form],
      arity,
    )(cases).flatMap((got, at) => {
      const wanted = operators[name](cases[at]);
      return agrees(got, wanted) ? [] : [`${name}(${cases[at]}) = ${got}, not ${wanted}`];
    });
  });
  expect(misses).toEqual([]);
});

test.each([
  ["exp", Math.exp, (at: number) => (at - 1000) * 0.69, 6],
  ["log", Math.log, (at: number) => 1.0007 ** (at - 1000), 8],
  ["expm1", Math.expm1, (at: number) => (at % 2 ? 1 : -1) * 1.02 ** (at - 1800), 12],
  ["log1p", Math.log1p, (at: number) => (at % 2 ? 9 : -0.9) * 1.02 ** (at - 2000), 8],
])("%s is as accurate as the analysis of errors takes it to be", (name, exact, inputAt, ulps) => {
  const cases = Array.from({ length: 2000 }, (_, at) => [inputAt(at), 1 + inputAt(at)]);
  const errors = compiled(
    name,
    forms.wide,
    2,
  )(cases).map((got, at) =>
    got === exact(cases[at][0]) ? 0 : Math.abs(got / exact(cases[at][0]) - 1),
  );
  expect(Math.max(...errors)).toBeLessThan(ulps * 2 ** -23);
});

test("a power and an exponential within f32 are as accurate too", () => {
  const positive = { ...signedBounds(0, 8), mayBeNegative: false, mayBeZero: false };
  const typed = (vector: Reals) => ({ type: "f32", vector: vector.narrow(), bounds: positive });
  const apply = (name, ...operands: Reals[]) =>
    vectorOperation(name, operands.map(typed), { type: "f32", bounds: positive });
  const bases = [0, ...Array.from({ length: 2000 }, (_, at) => Math.fround(1.01 ** at))];
  const powers = laneFunction(([x]) => apply("fixedPower", x, x.constant(2.5), x.constant(2e-4)));
  powers(bases.map((base) => [base])).forEach((got, at) => {
    const wanted = bases[at] ** 2.5002;
    expect(Math.abs(got - wanted)).toBeLessThanOrEqual(6 * 2 ** -23 * wanted);
  });
  const inputs = Array.from({ length: 2000 }, (_, at) => Math.fround((at - 1000) * 0.08));
  laneFunction(([x]) => apply("exp", x))(inputs.map((x) => [x])).forEach((got, at) => {
    expect(Math.abs(got / Math.exp(inputs[at]) - 1)).toBeLessThan(6 * 2 ** -23);
  });
});
