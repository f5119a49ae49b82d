// Real-valued observables are summed on the device, and in f64 on the host where 32 bits will not do.
import { afterEach, expect, test, vi } from "vitest";
import { mergeSummaries } from "../../../src/backends/summary.js";
import * as observers from "../../../src/backends/webgpu/readback/observer.js";
import { pooled } from "../../../src/numerics/statistics/moments.js";
import { backendNamed, gridOf, jobOf, type Request, runJob } from "../../support/jobs.js";

const model = "-> X; k; X -> Y; X; Y -> ; Y; X = 10; Y = 3; k = 20";
const times = [0, 0.01, 0.5, 1];
const paths = 2000;
const langevin = { name: "langevin", grid: gridOf(0.01), midpoint: false } as const;

afterEach(() => vi.restoreAllMocks());

/** The same replicates, summed as usual and then on the host alone, with the bytes that each way read. */
async function bothWays(text: string, request: Partial<Request>, count = paths) {
  const { traffic } = await backendNamed("gpu");
  const run = async () => {
    const before = traffic.bytesRead;
    const job = jobOf(text, { times, record: "kurtosis", ...request });
    const { moments, points } = await runJob(job, count, "gpu");
    const parts = points ? [0, 1, 2].map((point) => points.get(point).moments) : [moments];
    return { moments: parts.map(pooled), bytes: traffic.bytesRead - before };
  };
  const device = await run();
  vi.spyOn(observers, "observerOf").mockReturnValue(undefined);
  return { device, host: await run() };
}

function expectAgreement({ device, host }: Awaited<ReturnType<typeof bothWays>>) {
  host.moments.forEach(({ mean, squares, fourths, count }, point) => {
    const own = device.moments[point];
    mean.forEach((value, entry) => {
      if (!Number.isFinite(value)) return expect(Number.isFinite(own.mean[entry])).toBe(false);
      const allowed = (0.1 * Math.sqrt(squares[entry])) / count + 1e-15 * Math.abs(value);
      expect(Math.abs(own.mean[entry] - value)).toBeLessThanOrEqual(allowed);
      if (squares[entry] === 0) return expect(own.squares[entry]).toBe(0);
      expect(own.squares[entry] / squares[entry]).toBeCloseTo(1, 2);
      expect(own.fourths[entry] / fourths[entry]).toBeCloseTo(1, 2);
    });
  });
}

const dosed = `${model}; dose = 0.1; at time >= 0.3: dose = 0.7`;
const sweep = {
  parameterSets: Float64Array.of(20, 10, 3, 0.3, 10, 3, 70, 10, 3),
  replicatesPerSet: 700,
  points: { size: 700, commonNumbers: false, isolatesRefusals: false },
};

test.each<[string, string, Partial<Request>, number?]>([
  ["formulas", model, { observe: ["X", "X/(1 + Y)", "ln(1 + X)*exp(-time)", "X/(Y + 1) > 2"] }],
  ["a variable that timed events set", dosed, { observe: ["sqrt(X + dose)", "dose"] }],
  ["Langevin states", model, { kernel: langevin, observe: ["X", "Y", "X*Y"] }],
  ["large Langevin states", "-> X; 1e7; X = 1e7", { kernel: langevin }],
  [
    "the differences of pairs",
    model,
    { kernel: { name: "leap-pair", grid: gridOf(0.1), refinement: 2 }, observe: ["X^2/7", "Y"] },
  ],
  ["the points of a sweep", model, { ...sweep, observe: ["X/(k + Y + time)"] }, 2100],
])("%s are summed on the device", async (_, text, request, count) => {
  const results = await bothWays(text, request, count);
  expectAgreement(results);
  expect(results.device.bytes).toBeLessThan(results.host.bytes / 2);
});

test("formulas that 32 bits would spoil have their f64 values", async () => {
  const observe = [
    "sqrt(1e14 + X)",
    "sin(1e6*X)",
    "exp(-9*X - 100)",
    "exp(4*X + 50)",
    "X/(Y - 3)",
    "sqrt(X + 1e-9) > sqrt(X)",
    "X/(1 + Y)",
  ];
  const results = await bothWays(model, { observe, record: "moments" });
  const [{ mean, squares }] = results.host.moments;
  const [own] = results.device.moments;
  mean.forEach((value, entry) => {
    if (!Number.isFinite(value)) return expect(Number.isFinite(own.mean[entry])).toBe(false);
    const allowed = (0.1 * Math.sqrt(squares[entry])) / paths + 1e-15 * Math.abs(value);
    expect(Math.abs(own.mean[entry] - value)).toBeLessThanOrEqual(allowed);
  });
});

test("the bound tightens as a run grows, so that late blocks go to the host", async () => {
  const gpu = await backendNamed("gpu");
  const job = jobOf(model, { times: [1], observe: ["X/7 + 100"], record: "moments" });
  const tripsFrom = async (first: number) => {
    const { roundTrips, pausedTrips } = gpu.traffic;
    await gpu.run({ job, first, count: 256 }, {});
    return gpu.traffic.roundTrips - roundTrips - (gpu.traffic.pausedTrips - pausedTrips);
  };
  expect([await tripsFrom(0), await tripsFrom(2 ** 30)]).toEqual([2, 3]);
});

test("the sums are the same in any batches", async () => {
  const observe = ["X/(1 + Y)", "sqrt(3e5 + X)", "sin(1e6*X)"];
  const job = jobOf(model, { times, observe, record: "kurtosis" });
  const gpu = await backendNamed("gpu");
  const run = (first: number, count: number) => gpu.run({ job, first, count }, {});
  const parts = await Promise.all([run(768, 232), run(0, 256), run(256, 512)]);
  expect(mergeSummaries(parts)).toEqual(mergeSummaries([await run(0, 1000)]));
});

test.each([
  ["tau", "X + 2*Y"],
  ["tau", "X/(1 + Y)"],
  ["langevin", "X"],
])("an array of %s chains has its mean of %s summed on the device", async (leap, formula) => {
  const chains = 1024;
  const sort = { name: "batch", species: [1, 0] };
  const kernel = { name: "array", leap, grid: gridOf(0.1), chains, pointSet: "sobol", sort };
  const { traffic } = await backendNamed("gpu");
  const run = async (observe: string[]) => {
    const before = traffic.bytesRead;
    const { samples } = await runJob(jobOf(model, { kernel, times: [1], observe }), 2, "gpu");
    return { means: samples[0].values, bytes: traffic.bytesRead - before };
  };
  const device = await run([formula]);
  vi.spyOn(observers, "observerOf").mockReturnValue(undefined);
  const host = await run([formula, "sqrt(X*Y)"]);
  expect(device.bytes).toBeLessThan(host.bytes / 10);
  // A chain's standard deviation is above 0.5.
  for (const array of [0, 1])
    expect(Math.abs(device.means[array] - host.means[2 * array])).toBeLessThan(0.025 / chains);
});
