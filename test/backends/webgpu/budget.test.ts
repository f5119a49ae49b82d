// A dispatch keeps to its budget of steps, and no result depends on that budget.
import { afterEach, expect, test, vi } from "vitest";
import { Pace } from "../../../src/backends/webgpu/device/pace.js";
import { estimate, parseModel, probability, sensitivity } from "../../../src/node/index.js";
import { direct, gridOf, sample, tau } from "../../support/jobs.js";

const backend = "gpu";
const text = "birth: -> X; k; death: X -> ; X; X = 300; k = 300";
const model = parseModel(text);
const options = { backend, seed: 1, until: 3, paths: 256 } as const;

const kernels = [
  direct,
  tau(0.02),
  { name: "adaptive-tau", epsilon: 0.03, rule: "species", critical: 10 },
  { name: "leap-pair", grid: gridOf(0.04), refinement: 2 },
  { name: "exact-pair", grid: gridOf(0.1) },
  { name: "adaptive-pair", control: 0.04, fineControl: 0.02 },
];

/** The record of a run holds its duration. */
const findingsOf = (result: object) => ({ ...result, run: undefined });

const studies: [string, () => Promise<unknown>][] = [
  ...kernels.map((kernel): [string, () => Promise<unknown>] => [
    kernel.name,
    () => sample(text, { backend, kernel, times: [2, 9], paths: 64 }),
  ]),
  ...[direct, tau(0.02)].map((kernel): [string, () => Promise<unknown>] => [
    `${kernel.name} with an event`,
    () => sample(`${text}; at X > 330: X = 250`, { backend, kernel, times: [2, 9], paths: 64 }),
  ]),
  ...["likelihood-ratio", "common-path"].map((estimator): [string, () => Promise<unknown>] => [
    estimator,
    async () => {
      const request = { ...options, observe: ["X"], parameter: ["k"], estimator };
      return findingsOf(await sensitivity(model, request));
    },
  ]),
  [
    "antithetic",
    async () =>
      findingsOf(await estimate(model, { ...options, observe: ["X"], estimator: "antithetic" })),
  ],
  [
    "doubly-weighted",
    async () => {
      const request = { reach: "X >= 350", estimator: "doubly-weighted", bias: { birth: 1.05 } };
      return findingsOf(await probability(model, { ...options, ...request }));
    },
  ],
];

/** Runs a study with one budget throughout, and gives the most steps that a dispatch's lanes took. */
async function withBudget(budget: number, study: () => Promise<unknown>) {
  let most = 0;
  vi.spyOn(Pace.prototype, "firstBudget").mockReturnValue(budget);
  vi.spyOn(Pace.prototype, "nextBudget").mockImplementation(({ steps, lanes }) => {
    most = Math.max(most, steps / lanes);
    return budget;
  });
  const result = await study();
  return { most, result };
}

afterEach(() => vi.restoreAllMocks());

test.each(studies)("%s pauses within a stretch, with the same numbers", async (_, study) => {
  const [whole, cut] = [await withBudget(2 ** 20, study), await withBudget(16, study)];
  expect(cut.result).toEqual(whole.result);
  expect(whole.most).toBeGreaterThan(32);
  // An exact pair also counts the leap that ends with a burst.
  expect(cut.most).toBeLessThanOrEqual(20);
});
