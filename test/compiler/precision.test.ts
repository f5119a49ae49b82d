// Formulas on the device, state by state, against f64 and against the bounds on their errors.
import { expect, test } from "vitest";
import arithmetic from "../../shaders/numerics/arithmetic.wgsl";
import { ConstantTable, setEvaluator } from "../../src/compiler/float32/constants.js";
import { listFunction } from "../../src/backends/webgpu/printer/formulas/function-writer.js";
import { gatherer } from "../../src/compiler/precision/gather.js";
import { ZERO } from "../../src/compiler/precision/build.js";
import { Precision } from "../../src/compiler/precision/precision.js";
import { randomnessTest } from "../../src/compiler/schedule.js";
import { evaluator } from "../../src/model/expression.js";
import { startingScope } from "../../src/model/network.js";
import { jobOf } from "../support/jobs.js";
import { wordsOf } from "../backends/webgpu/support.js";

const model = `X -> Y; X; X = 0; Y = 0
  N = 1e8; K = 1000; p = 1e-8; a = 0.3; b = 0.30000001; h = 4.1; n = 10`;
const counts = [0, 1, 2, 3, 10, 30, 100, 300, 999, 1000, 1001, 54_321, 10_000_001, 100_000_000];
const states = counts.flatMap((x) => counts.map((y) => [x, y]));

function compiled(texts: string[]) {
  const { network, parameterSets } = jobOf(model, { times: [1], observe: texts });
  const exact = network.observables.map(({ value }) => value);
  const evaluate = setEvaluator(network, parameterSets);
  const formulas = exact.map(gatherer(randomnessTest([])));
  return {
    exact,
    formulas,
    evaluate,
    precision: new Precision(evaluate, []),
    network,
    parameterSets,
  };
}

/** By formula and state: the value in f64, that on the device, and the whole bound on its error. */
async function evaluated(texts: string[]) {
  const { exact, formulas, evaluate, precision, network, parameterSets } = compiled(texts);
  const constants = new ConstantTable(evaluate);
  const both = formulas.flatMap((formula) => [formula, precision.errorOf(formula, false, 0)]);
  const code = listFunction(
    "valuesOf",
    both,
    { constants, precision, heaviestSum: 1 },
    {
      otherwise: 2 ** 110,
    },
  );
  const words = constants.words.map((wordOf) => `${wordOf(0) >>> 0}u + nothing`);
  const path = `struct Path { counts: array<i32, 2>, constants: array<u32, ${words.length}> }`;
  const body = `
    let state = 4u * (lane / ${both.length}u);
    let nothing = seed - 1u;
    let x = i32(inputs[state]) * 4096 + i32(inputs[state + 1u]);
    let y = i32(inputs[state + 2u]) * 4096 + i32(inputs[state + 3u]);
    var values = valuesOf(Path(array(x, y), array(${words.join(", ")})));
    return bitcast<u32>(values[lane % ${both.length}u]);`;
  const inputs = states.flat().flatMap((count) => [count >> 12, count & 4095]);
  const run = { paths: both.length * states.length, seed: 1 };
  const got = new Float32Array(
    await wordsOf({ shaders: [arithmetic, path, code], body, inputs }, run),
  );
  return texts.flatMap((text, at) =>
    states.flatMap((species, state) => {
      const wanted = evaluator({ ...startingScope(network, parameterSets), species })(exact[at]);
      const [value, bound] = got.subarray(state * both.length + 2 * at);
      const isInRange = wanted === 0 || Math.abs(Math.log2(Math.abs(wanted))) < 100;
      return isInRange ? { title: `${text} at ${species}`, wanted, value, bound } : [];
    }),
  );
}

const rewritten = [
  "N*(1 - exp(-X/N))",
  "X - X*exp(-p*Y)",
  "exp(X/N) - 1",
  "1 - (1 - p)^X",
  "1 - (1 - X/N)^3",
  "1 - 0.9999*(1 - p)^X",
  "(1 + p)^X",
  "sqrt(1 + X/N) - 1",
  "ln(1 + p*X)",
  "X*log10(K/(X + 1))",
  "1 - X/N",
  "1 - (X + 2*Y)/K",
  "a*X - a*X^2/K",
  "b*X - a*X",
  "1 - X/(K + X)",
  "1 - X^h/(K^h + X^h)",
  "X^n/(K^n + X^n)",
  "1 - (X/N)^h",
  "1 + tanh((X - K)/300)",
  "X/N > 0.1",
  "sqrt(X) >= 10",
  "log10(X) >= 3",
  "atan(X/K) + asinh(p*Y) + sin(p*X)",
];

test("the well-known forms keep their digits at every state", async () => {
  // f64 itself keeps only 1e-16 of a term that cancels.
  const misses = (await evaluated(rewritten)).filter(
    ({ wanted, value }) => !(Math.abs(value - wanted) <= 2e-6 * Math.abs(wanted) + 1e-15),
  );
  expect(misses).toEqual([]);
});

const bounded = [
  "X*Y - 999000",
  "a*X - 0.09*Y",
  "max(0, 1 - (X + 0.17*Y)/K)",
  "1 - cos(p*X)",
  "exp(p*X) - exp(p*Y)",
  "X + K - sqrt(X*X + Y)",
  "ln(X + 1) - ln(Y + 1)",
  "(X/(Y + 1))^(Y/K)",
  "floor(a*X)",
  "X % 7",
  "X/(X + Y + 1) >= 0.25 && Y > 2",
  "piecewise(a, X*X > 9*Y, b*Y)",
  "sin(X) + acos(X/N)",
];

test("every other formula stays within its bound", async () => {
  const misses = (await evaluated(bounded)).filter(
    ({ wanted, value, bound }) => !(Math.abs(value - wanted) <= bound + 1e-13),
  );
  expect(misses).toEqual([]);
});

test("a tie is told from a near miss", async () => {
  const results = await evaluated(["a*X - 0.09*Y", "floor(a*X)", "X/(X + Y) > 0.1", "X % 7"]);
  const small = results.filter(({ title }) => /at \d{1,4},\d{1,4}$/.test(title));
  expect(small.filter(({ value, bound }) => bound > 1e-3 * Math.abs(value))).toEqual([]);
});

test.each([
  "a*X*(X - 1)*Y/2",
  "a*X/(K + X)",
  "a/(1 + (X/K)^h)",
  "X^n/(K^n + X^n)",
  "a*X*(1 - X/K)",
  "N*(1 - exp(-X/N))",
  "X/K > 0.1",
])("%s needs no watching", (text) => {
  const { precision, formulas } = compiled([text]);
  expect(precision.errorOf(formulas[0])).toBe(ZERO);
});
