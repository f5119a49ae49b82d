// On the CPU, an adaptive leap that would gain nothing gives way to exact steps.
import { describe, expect, test } from "vitest";
import { catalogue } from "../../../src/methods/index.js";
import { loadModel, parseModel, simulate } from "../../../src/node/index.js";
import { expectWithinError, score } from "../../support/statistics.js";

const methods = catalogue.filter(({ options }) => "asPublished" in options);

/** The scores of the final mean and sd of the first observable, and the run. */
async function finalOf(model, options, [mean, variance]: number[]) {
  const { observables, run } = await simulate(
    typeof model === "string" ? parseModel(model) : model,
    {
      ...options,
      backend: "cpu",
      threads: 1,
    },
  );
  const [found, sd] = [observables[0].mean.at(-1), observables[0].sd.at(-1)];
  const error = Math.sqrt(variance / options.paths);
  return { run, scores: [score(found, mean, error), score(sd, Math.sqrt(variance), error)] };
}

test("every method that chooses its steps may give way", () => {
  const choosing = catalogue.filter(({ options }) => "epsilon" in options);
  expect(methods).toEqual(expect.arrayContaining(choosing));
});

describe.each(methods)("$name", ({ name, options }) => {
  const control = { method: name, ...("band" in options && { step: 0.002 }) };

  test("is exact where counts are small, through an event", () =>
    expectWithinError(2000, async (size) => {
      const model = "X -> ; k*X; X = 100; k = 1; at time >= 0.5: k = 2";
      const kept = Math.exp(-1.5);
      const law = [100 * kept, 100 * kept * (1 - kept)];
      const { run, scores } = await finalOf(model, { ...control, ...size, times: [0.2, 1] }, law);
      expect(run.exactSteps).toBe(run.steps);
      return scores;
    }));

  test("leaps once a dose has come, and is exact again once it has gone", () =>
    expectWithinError(400, async (size) => {
      // The leaps' bias lies in the dose, of which next to nothing is left.
      const model = `-> X; 20*(1 + sin(time)); X -> ; 4*X; X = 0; at time >= 1: X = X + 1e5`;
      const mean = 5 + (20 * (4 * Math.sin(7) - Math.cos(7))) / 17;
      const { run, scores } = await finalOf(model, { ...control, ...size, times: [7] }, [
        mean,
        mean,
      ]);
      expect(run.steps / size.paths).toBeLessThan(5000);
      expect(run.exactSteps / size.paths).toBeGreaterThan(200);
      return scores;
    }));
});

test("d-leap takes no more steps on a pulse than the direct method has events", () =>
  expectWithinError(1000, async (size) => {
    const model = await loadModel("test/models/bayati2009-delayed-pulse.ant");
    const share = (10 / 9) * (Math.exp(-1) - Math.exp(-10));
    const options = { method: "d-leap", epsilon: 0.01, times: [6], observe: ["B"], ...size };
    const { run, scores } = await finalOf(model, options, [
      1000 * share,
      1000 * share * (1 - share),
    ]);
    expect(run.steps / size.paths).toBeLessThan(1000 * (2 - share) + 3);
    return scores;
  }));

// Leaps of a constant rate are exact, so X is Poisson whichever way a firing starts and completes.
// Y sets the length of the leaps, which are too short while it is scarce.
test.each([
  ["leaps start and exact steps complete", "Y = 1e6; at time >= 1: Y = 20"],
  ["exact steps start and leaps complete", "Y = 20; at time >= 1: Y = 1e6"],
])("under d-leap, firings that %s come on time", (_, start) =>
  expectWithinError(1000, async (size) => {
    const model = `make: -> X; 300; make.delay = 1.2; Y -> ; 3*Y; X = 0; ${start}`;
    const options = { method: "d-leap", times: [1.7], observe: ["X"], ...size };
    const { run, scores } = await finalOf(model, options, [150, 150]);
    expect(run.exactSteps / size.paths).toBeGreaterThan(100);
    expect((run.steps - run.exactSteps) / size.paths).toBeGreaterThan(50);
    return scores;
  }),
);
