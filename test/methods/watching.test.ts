import { describe, expect, test } from "vitest";
import { methodNamed } from "../../src/methods/index.js";
import { parseModel, probability, simulate } from "../../src/node/index.js";
import { backends } from "../support/jobs.js";
import { leapVariants, optionsOf } from "../support/methods.js";
import { expectWithinError, score } from "../support/statistics.js";

const dimer = parseModel(`S1 -> ; S1; 2 S1 -> S2; 0.002*S1*(S1 - 1)/2; S2 -> 2 S1; 0.5*S2
  S2 -> S3; 0.04*S2; S1 = 4150; S2 = 39565; S3 = 3445`);

const pair = parseModel(`there: A => B; 3*A; also: A => B; A; back: B => A; 4*B; leak: B => C; 0.1*B
  A = 4000; B = 4000; C = 0`);

const isGrouped = ({ method }) => ["remm-tau", "integral-tau"].includes(method.name);

/** Each costs WebGPU a shader or two, so it takes one variant of each family. */
const onGpu = ["adaptive-tau", "hybrid-langevin", "integral-tau order sequential", "remm-tau"];

describe.each(backends)("on the %s", (backend) => {
  const variants = leapVariants.filter(({ title, method }) =>
    backend === "gpu" ? onGpu.includes(title) : backend in method.support,
  );
  const isHere = (name: string) => backend in methodNamed(name).support;
  const run = (model, variant, options) =>
    simulate(model, {
      method: variant.method.name,
      ...optionsOf(variant, { step: 0.05, epsilon: 0.03 }),
      backend,
      paths: 16,
      seed: 1,
      ...options,
    });

  test.each(variants)(
    "watching leaves the steps and the spread of $title as they were",
    (variant) =>
      expectWithinError(200, async (size) => {
        const shared = { times: [1], observe: ["S1", "S3/(1 + time)"], ...size };
        const plain = await run(dimer, variant, shared);
        const watches = { stopWhen: "S3 >= 1e7", covariance: true, firings: true };
        const watched = await run(dimer, variant, { ...shared, ...watches });
        expect(Math.abs(watched.run.steps / plain.run.steps - 1)).toBeLessThan(0.02);
        expect(watched.warnings).toEqual(plain.warnings);
        const [[before], [after]] = [plain.observables, watched.observables];
        return [
          score(after.mean[0], before.mean[0], Math.SQRT2 * before.standardError[0]),
          score(after.sd[0], before.sd[0], before.standardError[0]),
        ];
      }),
  );

  test.each(variants)("under $title nothing moves after a stop", async (variant) => {
    const options = { times: [1, 2], stopWhen: "C >= 100", observe: ["A", "C*time"] };
    const { observables, firstPassage } = await run(pair, variant, options);
    expect(firstPassage.reached).toEqual([1, 1]);
    for (const { mean } of observables) expect(mean[1]).toBe(mean[0]);
  });

  test.each(variants.filter(isGrouped))("$title counts the firings of a pair", (variant) =>
    expectWithinError(200, async (size) => {
      const model = parseModel(`there: A => B; 30*A; also: A => B; 10*A; back: B => A; 40*B
        A = 400; B = 400`);
      const options = { times: [1], observe: ["A"], ...size };
      const [plain] = (await run(model, variant, options)).observables;
      const [a, there, also, back] = (await run(model, variant, { ...options, firings: true }))
        .observables;
      expect(a.mean[0] + there.mean[0] + also.mean[0] - back.mean[0]).toBeCloseTo(400, 6);
      const errorOfSd = plain.sd[0] / Math.sqrt(size.paths);
      return [
        score(a.sd[0], plain.sd[0], errorOfSd),
        score(there.mean[0], 12_000, there.standardError[0]),
        score(also.mean[0], 4000, also.standardError[0]),
      ];
    }),
  );

  test("a concentration in a growing cell stays as it was at the stop", () =>
    expectWithinError(1000, async (size) => {
      const model = parseModel("compartment V; V := 1 + time; species X in V = 0; -> X; 10");
      const options = { times: [5, 10], observe: ["[X]", "time"], stopWhen: "X >= 3", backend };
      const [concentration, time] = (await simulate(model, { ...options, ...size })).observables;
      expect(concentration.mean[1]).toBe(concentration.mean[0]);
      return score(time.mean[1], 0.3, time.standardError[1]);
    }));

  test.each((["adaptive-tau", "hybrid-tau"] as const).filter(isHere))(
    "the condition of a probability leaves the steps of %s",
    async (method) => {
      const step = method === "hybrid-tau" ? 0.05 : undefined;
      const options = { method, step, times: [1], backend, paths: 256, seed: 1 };
      const { run: plain } = await simulate(dimer, options);
      const { run: watched } = await probability(dimer, { ...options, reach: "S3 >= 1e7" });
      expect(
        Math.abs(watched.steps / watched.paths / (plain.steps / plain.paths) - 1),
      ).toBeLessThan(0.02);
    },
  );

  test.runIf(isHere("d-leap"))("watching leaves the steps of d-leap with delays", async () => {
    const model = parseModel("make: => X; 2e4; make.delay = 0.2; X => Y; X; X = 5000; Y = 0");
    const options = { method: "d-leap", times: [2], backend, paths: 64, seed: 1 } as const;
    const plain = await simulate(model, options);
    const watched = await simulate(model, { ...options, stopWhen: "Y >= 1e7", firings: true });
    expect(Math.abs(watched.run.steps / plain.run.steps - 1)).toBeLessThan(0.02);
  });

  test("a passage far before the horizon keeps its digits", () =>
    expectWithinError(4000, async (size) => {
      const options = { times: [1e9], stopWhen: "X >= 3", backend, ...size };
      const { firstPassage } = await simulate(parseModel("=> X; 10; X = 0"), options);
      return score(firstPassage.mean, 0.3, firstPassage.standardError);
    }));

  test("leaps shorten as a count that only the condition reads nears its threshold", async () => {
    const options = { method: "adaptive-tau", times: [100], stopWhen: "X >= 5000" } as const;
    const model = parseModel("=> X; 1000; X = 0");
    const { firstPassage } = await simulate(model, { ...options, backend, paths: 64, seed: 1 });
    // The condition is seen up to a leap late, which near the threshold is a share ε of the count.
    expect(Math.abs(firstPassage.mean / 5 - 1)).toBeLessThan(0.03);
  });
});
