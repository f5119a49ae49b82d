import { describe, expect, test } from "vitest";
import { OptionError, parseModel, RefusalError, sensitivity } from "../../../src/node/index.js";
import { backends } from "../../support/jobs.js";
import {
  backendsOf,
  figuresOf,
  measure,
  sensitivityRows,
  titleOf,
} from "../../support/sensitivity-figures.js";
import { expectWithinError, score } from "../../support/statistics.js";

// The rates reach the laws through a rule and an initial assignment: the mean is b (1 - e^-dt) / d.
const birthDeath = parseModel(`
  -> S; made; S -> ; d*S; S = 0
  made := 2*half; half = 5; d = 1/life; life = 2`);
const meanAt = (time: number) => -20 * Math.expm1(-time / 2);
const slopes = {
  half: (time: number) => meanAt(time) / 5,
  life: (time: number) => meanAt(time) / 2 - 5 * time * Math.exp(-time / 2),
};

const scoresOf = ({ estimates }, expected) =>
  estimates.map((each) => score(each.value, expected(each), each.standardError));

describe.each(backends)("on the %s", (backend) => {
  const isHere = (estimator: string) => backendsOf({ options: { estimator } }).includes(backend);
  const rows = sensitivityRows.filter((row) => !row.isSlow && backendsOf(row).includes(backend));
  test.each(rows.map((row) => [titleOf(row), row]))("%s", (_, row) =>
    expectWithinError(row.paths, async (run) => {
      const ours = await measure(row, { ...run, backend });
      return figuresOf(row).map(({ value, error }, at) =>
        score(ours[at].value, value, ours[at].standardError, error),
      );
    }),
  );

  test.each(["coupled", "common-path", "likelihood-ratio", "pathwise"].filter(isHere))(
    "%s follows rules and initial assignments, for many parameters and times",
    (estimator) =>
      expectWithinError(4000, async (run) => {
        const options = {
          ...run,
          backend,
          estimator,
          times: [0, 1, 3],
          parameter: ["half", "life"],
        };
        const result = await sensitivity(birthDeath, options);
        expect(result.estimates).toHaveLength(6);
        return scoresOf(result, ({ parameter, time }) => slopes[parameter](time));
      }),
  );

  test.each(["coupled", "common-numbers", "likelihood-ratio"].filter(isHere))(
    "%s honours events",
    (estimator) =>
      expectWithinError(8000, async (run) => {
        const model =
          parseModel(`-> X; k*on*piecewise(2, time > 1, 1); X = 0; k = 3; on = 1; seen = 0
        at (time > 2): on = 0
        at (X > 4): seen = 1`);
        const options = { ...run, backend, estimator, until: 3, parameter: ["k"] };
        const result = await sensitivity(model, { ...options, observe: ["k*X", "seen"] });
        const byFifth = (3 * Math.exp(-9) * 9 ** 4) / 24;
        return scoresOf(result, ({ name }) => (name === "seen" ? byFifth : 18));
      }),
  );
});

const quick = { until: 3, seed: 1, backend: "cpu", threads: 1 } as const;

test("all is every parameter that matters", async () => {
  const { estimates } = await sensitivity(birthDeath, { ...quick, parameter: ["all"], paths: 10 });
  expect(estimates.map(({ parameter }) => parameter).sort()).toEqual(["d", "half", "life"]);
});

test.each(["coupled", "likelihood-ratio"])(
  "%s meets a tolerance, relative too",
  async (estimator) => {
    const options = { ...quick, estimator, parameter: ["half", "life"] };
    const plain = await sensitivity(birthDeath, { ...options, tolerance: "10%" });
    const relative = await sensitivity(birthDeath, { ...options, tolerance: 0.05, relative: true });
    expect([plain.converged, relative.converged]).toEqual([true, true]);
    for (const { value, upper } of plain.estimates) expect(upper - value).toBeLessThan(0.1 * value);
    for (const { value, upper } of relative.estimates) expect(upper - value).toBeLessThan(0.05);
  },
);

test("a relative sensitivity is that of the logarithms", () =>
  expectWithinError(10_000, async (run) => {
    const options = {
      ...quick,
      ...run,
      times: [1, 3],
      parameter: ["half", "life"],
      relative: true,
    };
    return scoresOf(await sensitivity(birthDeath, options), ({ parameter, time }) =>
      parameter === "half" ? 1 : (2 * slopes.life(time)) / meanAt(time),
    );
  }));

test("an initial count and a delay can be what moves", () =>
  expectWithinError(4000, async (run) => {
    const model = parseModel("X -> ; X; X = 50; r: -> Y; k; r.delay = lag; Y = 0; k = 7; lag = 1");
    const options = { ...quick, ...run, parameter: ["X", "k", "lag"], observe: ["X + Y"] };
    const expected = { X: Math.exp(-3), k: 2, lag: -7 };
    return scoresOf(await sensitivity(model, options), ({ parameter }) => expected[parameter]);
  }));

test("a few differences give a warning", async () => {
  const options = { ...quick, parameter: ["half"], delta: 1e-3, paths: 2000 };
  const { warnings } = await sensitivity(birthDeath, options);
  expect(warnings.map(({ code }) => code)).toEqual(["few-differences"]);
});

const branching = "A -> ; k*A; A -> B; A; A = 1; B = 0; k = 1";

test.each([
  ["pathwise", branching, /can stop/],
  ["likelihood-ratio", "X -> ; X; X = 10*k; k = 1", /initial count/],
  ["likelihood-ratio", "-> X; piecewise(1, time > k, 0); X = 0; k = 1", /jumps with it/],
  ["likelihood-ratio", "-> X; 1; X = 0; k = 1; at (time > k): X = 0", /reads it/],
  ["likelihood-ratio", "-> X; k; X = 0; k = 0", /is 0/],
  ["likelihood-ratio", "-> X; k*time; X = 0; k = 1", /vary with time.*Use --estimator coupled/],
  ["pathwise", "-> X; k; X = 0; k = 1; at (time > 1): X = 0", /events/],
])("%s refuses %s", async (estimator, text, message) => {
  const failure = sensitivity(parseModel(text), { ...quick, estimator, parameter: ["k"] });
  await expect(failure).rejects.toThrow(RefusalError);
  await expect(failure).rejects.toThrow(message);
});

test("the likelihood ratio is right where the pathwise derivative would give 0", () =>
  expectWithinError(20_000, async (run) => {
    const options = { ...quick, ...run, until: 2, estimator: "likelihood-ratio", observe: ["B"] };
    const result = await sensitivity(parseModel(branching), { ...options, parameter: ["k"] });
    return scoresOf(result, () => Math.exp(-4) + Math.expm1(-4) / 4);
  }));

test.each([
  [{ parameter: ["lief"] }, /"life"/],
  [{ parameter: ["made"] }, /rule/],
  [{ parameter: ["half"], delta: 6 }, /forward/],
  [{ parameter: ["half"], window: 1 }, /pathwise/],
  [{ parameter: ["half"], method: "ode" }, /--method/],
  [{ parameter: ["S"], delta: 2.05, difference: "forward" }, /whole molecules/],
  [{}, /--parameter/],
])("the options %j are an error", async (options, message) => {
  const failure = sensitivity(birthDeath, { ...quick, ...options });
  await expect(failure).rejects.toThrow(OptionError);
  await expect(failure).rejects.toThrow(message);
});

test("a count is moved by whole molecules though another was rounded", async () => {
  const model = parseModel("X -> Y; 0*X; X = 100; Y = 100.2");
  const { estimates } = await sensitivity(model, { until: 1, parameter: ["X"], paths: 8 });
  expect(estimates.map(({ value }) => value)).toEqual([1, 0]);
});

test("a factorial has no slope to take", async () => {
  const model = parseModel("-> X; factorial(n); n = 3; X = 0");
  const options = { until: 1, parameter: ["n"], estimator: "likelihood-ratio" };
  await expect(sensitivity(model, options)).rejects.toThrow("jumps with it");
});

test("a dose and a threshold are moved by whole molecules", () =>
  expectWithinError(4000, async (run) => {
    const model = parseModel(`
      S -> ; S; S = 0; dose = 10; at (time >= 2): S = S + dose
      -> X; piecewise(20, X < most, 0); X = 0; most = 5`);
    const options = { ...quick, ...run, parameter: ["dose", "most"], observe: ["S + X"] };
    const result = await sensitivity(model, options);
    expect(result.warnings).toEqual([]);
    return scoresOf(result, ({ parameter }) => (parameter === "dose" ? Math.exp(-1) : 1));
  }));

test.each([
  ["S -> ; S; S = 50; k = 0.5; at (time >= 1): S = floor(S*k)", {}],
  ["S -> ; S; S = 50; k = 10; at (time >= 1): S = S + floor(k)", { delta: 0.2 }],
  ["-> S; n; S = 0; n = floor(k); k = 3", {}],
  ["-> S; piecewise(1, k >= 3, 2); S = 0; k = 3", {}],
])("a difference across the stairs of %s warns", async (text, options) => {
  const given = { ...quick, ...options, parameter: ["k"], paths: 100 };
  const { warnings } = await sensitivity(parseModel(text), given);
  expect(warnings.map(({ code }) => code)).toContain("stepwise-parameter");
});

test("a catalyst is a count, and is moved by whole molecules", () =>
  expectWithinError(2000, async (run) => {
    const model = parseModel("G -> G + M; 2*G; G = 4; M = 0");
    const options = { ...quick, ...run, parameter: ["G"], observe: ["G", "M"] };
    await expect(sensitivity(model, { ...options, set: { G: 0.3 } })).rejects.toThrow(
      /more than 5%/,
    );
    const result = await sensitivity(model, { ...options, set: { G: 0.4 }, moleculesPerUnit: 10 });
    expect(result.estimates[0].value).toBeCloseTo(1, 9);
    return scoresOf(result, ({ name }) => (name === "M" ? 6 : 1)).slice(1);
  }));
