// Unfinished paths are packed together between dispatches, and no result depends on that.
import { afterEach, expect, test, vi } from "vitest";
import type { Job } from "../../../src/backends/contract.js";
import { Pace } from "../../../src/backends/webgpu/device/pace.js";
import { Packing } from "../../../src/backends/webgpu/device/packing.js";
import { noTraffic } from "../../../src/backends/webgpu/device/traffic.js";
import { backendNamed, jobOf } from "../../support/jobs.js";

const branching = "X -> 2 X; X; X -> ; X; X = 1";

afterEach(() => vi.restoreAllMocks());

/** Runs the second batch of a job, whose first has shown whether the paths differ in length. */
async function secondBatch(job: Job, count: number) {
  vi.spyOn(Pace.prototype, "firstBudget").mockReturnValue(4096);
  vi.spyOn(Pace.prototype, "nextBudget").mockReturnValue(4096);
  const gpu = await backendNamed("gpu");
  await gpu.run({ job, first: 0, count: 1024 }, {});
  Object.assign(gpu.traffic, noTraffic());
  const summary = await gpu.run({ job, first: 1024, count }, {});
  return { summary, ...structuredClone(gpu.traffic) };
}

test.each([
  ["plain paths", branching],
  [
    "delayed firings",
    `${branching}; X -> X + Y; 0.1*X; Y = 0; late: Y -> Z; Y; Z = 0; late.delay = 1; late.consuming = true`,
  ],
])("packing %s keeps more lanes live, with the same numbers", async (_, model) => {
  const request = { times: [5, 10, 20, 40] };
  const packed = await secondBatch(jobOf(model, request), 8192);
  vi.spyOn(Packing.prototype, "note").mockReturnValue();
  const unpacked = await secondBatch(jobOf(model, request), 8192);
  expect(packed.summary).toEqual(unpacked.summary);
  expect(packed.liveSteps).toBe(packed.summary.tallies.steps);
  expect(packed.laneSteps).toBeGreaterThan(packed.liveSteps);
  expect(packed.laneSteps).toBeLessThan(unpacked.laneSteps / 3);
});

test("paths of one length take one dispatch for each round trip", async () => {
  const job = jobOf("-> X; 1000; X = 0", { times: [10] });
  const { dispatches, pausedTrips, liveSteps, laneSteps, stepsByWidth } = await secondBatch(
    job,
    256,
  );
  expect(dispatches).toBe(pausedTrips + 1);
  expect(liveSteps / laneSteps).toBeGreaterThan(0.95);
  expect(stepsByWidth[8]).toBe(liveSteps);
});
