import { expect, test } from "vitest";
import arithmetic from "../../../shaders/numerics/arithmetic.wgsl";
import { signedBounds } from "../../../src/compiler/precision/bounds.js";
import {
  asWide,
  printOperation,
  type WgslValue,
} from "../../../src/backends/webgpu/printer/formulas/values.js";
import { resultType } from "../../../src/compiler/precision/value-types.js";
import { type Operator, operators } from "../../../src/model/operators.js";
import { wordsOf } from "./support.js";

const numbers = [-40, -2, -1, -0.75, -(2 ** -10), 0, 2 ** -10, 0.3125, 1, 1.015625, 2, 2.5, 7, 30];
const pairs = numbers.flatMap((x) => numbers.map((y) => [x, y]));
const names = (Object.keys(operators) as Operator[]).filter((name) => name !== "piecewise");
const isUnary = (name: Operator) => /^\(\[\w+\]\)/.test(operators[name].toString());

const forms: Record<string, (code: string) => WgslValue> = {
  plain: (code) => ({ type: "f32", code, bounds: signedBounds(-10, 6) }),
  wide: (code) => ({ type: "wide", code: `widen(${code})` }),
};

/** Each lane's fraction, exponent or definedness, for one operator and one pair of numbers. */
function bodyFor(form: (code: string) => WgslValue): string {
  const results = names.map((name, at) => {
    const operands = (isUnary(name) ? ["x"] : ["x", "y"]).map(form);
    const type = resultType(name, operands);
    const value = { ...type, code: printOperation(name, operands, type) };
    return `if (chosen == ${at}u) { value = ${asWide(value)}; }`;
  });
  return `
    let pair = lane / 3u % ${pairs.length}u;
    let chosen = lane / 3u / ${pairs.length}u;
    let x = inputs[2u * pair];
    let y = inputs[2u * pair + 1u];
    var value: Wide;
    ${results.join("\n")}
    return bitcast<u32>(vec3f(value.fraction, f32(value.exponent), f32(value.defined))[lane % 3u]);`;
}

function agrees(got: number, wanted: number): boolean {
  if (!Number.isFinite(wanted)) return !Number.isFinite(got);
  // The error of a power or of a wave grows with its argument.
  return Math.abs(got - wanted) <= 2e-5 * Math.abs(wanted);
}

test.each(Object.keys(forms))("every operator on %s values agrees with f64", async (form) => {
  const shader = { shaders: [arithmetic], body: bodyFor(forms[form]), inputs: pairs.flat() };
  const run = { paths: 3 * names.length * pairs.length, seed: 1 };
  const parts = new Float32Array(await wordsOf(shader, run));
  const misses = names.flatMap((name, chosen) =>
    pairs.flatMap((pair, at) => {
      const [fraction, exponent, defined] = parts.subarray(3 * (chosen * pairs.length + at));
      const got = defined ? fraction * 2 ** exponent : NaN;
      const wanted = operators[name](isUnary(name) ? [pair[0]] : pair);
      return agrees(got, wanted) ? [] : [`${name}(${pair}) = ${got}, not ${wanted}`];
    }),
  );
  expect(misses).toEqual([]);
});

test("a variable declared in a loop starts from zero in every turn", async () => {
  const body = `var sum = 0u;
    for (var turn = 0.0; turn < inputs[0]; turn += 1.0) {
      var fresh: array<u32, 2>;
      fresh[1]++;
      sum += fresh[1];
    }
    return sum;`;
  const words = await wordsOf({ body, inputs: [5] }, { paths: 4, seed: 1 });
  expect([...new Uint32Array(words)]).toEqual([5, 5, 5, 5]);
});
