import { describe, expect, test } from "vitest";
import { Driver } from "../../../src/backends/javascript/driver.js";
import { programOf } from "../../../src/backends/webgpu/printer/program.js";
import { check, parseModel, sweep } from "../../../src/node/index.js";
import { jobOf, runJob, sample, tau } from "../../support/jobs.js";
import { exactVariants, kernelOf } from "../../support/methods.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  sameLawScore,
  score,
  varianceScore,
} from "../../support/statistics.js";
import { ballast, finalScore, paper, run } from "./support.js";

const chain = (length: number) =>
  Array.from({ length }, (_, at) => `S${at} => S${at + 1}; S${at}; S${at + 1} = 0`).join("\n") +
  "\nS0 = 50";

describe.each(exactVariants)("$title", (variant) => {
  const kernel = kernelOf(variant, { step: 1, epsilon: 1 });

  test("keeps a small rate after a huge one has gone", () =>
    expectWithinError(500, async (draw) => {
      const text = "A => ; 1e18*A; => B; 3; A = 5; B = 0";
      const [counts] = await sample(text, { ...draw, kernel, times: [1], observe: ["B"] });
      return lawScore(counts, poissonLaw(3));
    }));

  test("honours an event, a delay and a rate that varies", () =>
    expectWithinError(300, async (draw) => {
      const text = `make: => A; 20*time; make.delay = 0.5; => B; k; C => ; C
        A = 0; B = 0; C = 40; k = 0; at (time >= 1): k = 6`;
      const [a, b, c] = await sample(text, {
        ...draw,
        kernel,
        times: [1.5],
        observe: ["A", "B", "C"],
      });
      return [meanScore(a, 10), meanScore(b, 3), meanScore(c, 40 * Math.exp(-1.5))];
    }));

  test("names a law that turns negative once its reactant appears", async () => {
    const text = "=> A; 5; bad: A => ; k*A; k = -1; A = 0";
    await expect(sample(text, { kernel, times: [10] })).rejects.toThrow(/"bad" has propensity -1/);
  });

  test("gives a path the same numbers in any batch", async () => {
    const request = { kernel, times: [2], observe: ["S3"] };
    const [all] = await sample(chain(8), { ...request, paths: 6 });
    const { createCpuBackend } = await import("../../../src/backends/javascript/backend.js");
    const batch = { job: jobOf(chain(8), request), first: 4, count: 2 };
    const { samples } = await createCpuBackend({ threads: 1 }).run(batch, {});
    expect(samples.flatMap(({ values }) => [...values])).toEqual(all.slice(4));
  });
});

describe("rejection", () => {
  const kernel = { name: "rejection" } as const;

  test("fires a reaction that has more changes, or larger ones, than its entry holds", () =>
    expectWithinError(500, async (draw) => {
      const text = `A => B + C + 2 D + E; A; F => 300 G; F; G => ; 0*G
        A = 20; F = 10; B = 0; C = 0; D = 0; E = 0; G = 0`;
      const observe = ["E", "G/300", "4*A + B + C + D/2 + E", "300*F + G"];
      const [e, g, ...sums] = await sample(text, { ...draw, kernel, times: [1], observe });
      expect(sums.map((each) => [...new Set(each)])).toEqual([[80], [3000]]);
      const share = -Math.expm1(-1);
      return [lawScore(e, binomialLaw(20, share)), lawScore(g, binomialLaw(10, share))];
    }));

  test("gives a path the same numbers before and after its loop is copied", () => {
    const text = "A => B; A; B => A; B; A = 1000; B = 0";
    const driver = new Driver(jobOf(text, { kernel, times: [500, 1000] }));
    const runs = Array.from({ length: 4 }, () => (driver.begin(0, 1), driver.work(Infinity)));
    expect(runs[0].tallies.steps).toBeGreaterThan(2 ** 21 / 3);
    for (const each of runs) expect(each).toEqual(runs[0]);
  });
});

describe("er-leap", () => {
  const text = paper("mjolsness2008-galton-watson");

  test.each([
    { leapEvents: 4, time: 5, mean: 60.653, sd: 22.387, paths: 1000 },
    { leapEvents: 8, time: 0.05, mean: 99.501, sd: 3.228, paths: 20_000 },
  ])("has the Galton-Watson moments at time $time", ({ leapEvents, time, mean, sd, paths }) =>
    expectWithinError(paths, async (draw) => {
      const [values] = await sample(text, {
        ...draw,
        kernel: { name: "er-leap", leapEvents },
        times: [time],
      });
      return [meanScore(values, mean), varianceScore(values, sd ** 2)];
    }),
  );

  // At these counts one set of bounds serves several leaps, and the tighter ones decide many.
  test.each([undefined, 100])("keeps the law of fast growth in leaps of %s events", (leapEvents) =>
    expectWithinError(10_000, async (draw) => {
      const kernel = { name: "er-leap", leapEvents } as const;
      const model = "X => 2 X; 2*X; X => ; X; X = 200000";
      const [values] = await sample(model, { ...draw, kernel, times: [0.004] });
      const growth = Math.exp(0.004);
      return [meanScore(values, 2e5 * growth), varianceScore(values, 6e5 * growth * (growth - 1))];
    }),
  );

  test("leaps where counts are large, and keeps the binomial law", () =>
    expectWithinError(400, async ({ paths, seed }) => {
      const job = jobOf("X => ; X; X = 20000", { seed, kernel: { name: "er-leap" }, times: [0.2] });
      const { samples, tallies } = await runJob(job, paths);
      expect(tallies.exact).toBe(0);
      return lawScore(
        samples.flatMap(({ values }) => [...values]),
        binomialLaw(20000, Math.exp(-0.2)),
      );
    }));
});

describe("long laws", () => {
  const names = Array.from({ length: 300 }, (_, at) => `S${at}`);

  test.each(["direct", "rejection"])("%s follows laws that share a total", (method) => {
    const laws = names.map((name) => `${name} => ; ${name}/T; ${name} = 1`);
    const text = `${laws.join("\n")}\nT := ${names.join(" + ")}`;
    return expectWithinError(200, (draw) =>
      finalScore(text, { ...draw, method, times: [10], observe: ["T"] }, 290),
    );
  });

  test("auto keeps a law of thousands of terms off the GPU", async () => {
    const text = `X => ; ${Array(2000).fill("k*X").join(" + ")}; X = 10; k = 0.0005`;
    expect((await check(parseModel(text))).auto).toMatchObject({
      backend: "cpu",
      reason: expect.stringMatching(/too long/),
    });
    await expectWithinError(300, (draw) =>
      finalScore(text, { ...draw, backend: "auto", times: [1] }, 10 / Math.E),
    );
  });
});

describe("auto", () => {
  test.each([
    { title: "a small network", text: chain(5), method: "direct" },
    { title: "a large one", text: chain(400), method: "rejection" },
    {
      title: "a large one that reads time",
      text: `${chain(400)}\n=> S0; time`,
      method: "rejection",
    },
    {
      title: "one whose rule reads a count",
      text: `${chain(400)}\nu' = S1; u = 0`,
      method: "direct",
    },
  ])("runs what check names on $title", async ({ text, method }) => {
    const options = { until: 1, paths: 20 };
    expect((await check(parseModel(text), options)).auto).toMatchObject({ method, backend: "cpu" });
    const [auto, named] = await Promise.all(
      ["auto", method].map((each) =>
        run(text, { ...options, method: each, backend: "auto", observe: ["S1"] }),
      ),
    );
    expect(auto.run).toMatchObject({ method, backend: "cpu", options: { method: "auto" } });
    expect(auto.observables).toEqual(named.observables);
  });
});

describe("tables on the GPU", () => {
  const shaderOf = (length: number) => programOf(jobOf(chain(length), { times: [1] })).shader.code;

  test("the shader does not grow with the network", () => {
    const withoutNumbers = (code: string) => code.replace(/\d+/g, "");
    expect(withoutNumbers(shaderOf(3000))).toBe(withoutNumbers(shaderOf(301)));
  });

  test("tau has the CPU's law, clamps included", () =>
    expectWithinError(512, async (draw) => {
      const text = `2 A => B; 0.1*A*(A - 1); => A; 9; B => ; 3*B; A = 30; B = 0\n${ballast}`;
      const request = { ...draw, kernel: tau(0.25), times: [0.5, 1], observe: ["A", "A*B"] };
      const [cpu, gpu] = [
        await sample(text, request),
        await sample(text, { ...request, backend: "gpu" }),
      ];
      return cpu.map((values, cell) => sameLawScore(values, gpu[cell]));
    }));

  test("each point of a sweep has its own constants and counts", () =>
    expectWithinError(300, async (draw) => {
      const model = parseModel(`A => ; k*A; A = 1; k = 1\n${ballast}`);
      const vary = { k: [1e-3, 2], A: [10, 40] };
      const { points } = await sweep(model, {
        ...draw,
        vary,
        backend: "gpu",
        times: [1],
        observe: ["A"],
      });
      return points.map(({ parameters: { k, A }, observables: [{ mean }] }) => {
        const share = Math.exp(-k);
        return score(mean[0], A * share, Math.sqrt((A * share * (1 - share)) / draw.paths));
      });
    }));

  test.each([
    ["S1 => ; S1*(1 + sin(time))", /vary with time on over 1000 reactions/],
    ["late: => S1; 1; late.delay = 1", /delayed reactions on over 1000 reactions/],
    ["S1 => ; 1e60*S1", /rate constant 1e\+60/],
  ])("refuses %s", async (line, message) => {
    await expect(run(`${chain(1001)}\n${line}`, { backend: "gpu", times: [1] })).rejects.toThrow(
      message,
    );
  });
});
