import { expect, test } from "vitest";
import { methodOf } from "../../../src/backends/javascript/methods.js";
import { TrajectoryDriver } from "../../../src/backends/javascript/path/trajectory-driver.js";
import type { Job } from "../../../src/backends/contract.js";
import { emptyTallies } from "../../../src/backends/summary.js";
import { expectWithinError, lawScore, poissonLaw } from "../../support/statistics.js";
import { exactKernels, jobOf, ode, tau } from "../../support/jobs.js";

const walkOf = (job: Job) => new TrajectoryDriver(job, methodOf(job.kernel), emptyTallies());

function valueAt(trajectory: TrajectoryDriver, time: number): number {
  for (let timeWindow = 0; !trajectory.approach(time); timeWindow++)
    expect(timeWindow).toBeLessThan(10_000);
  const out = new Float64Array(1);
  trajectory.observe(out);
  return out[0];
}

test.each([...exactKernels, tau(0.3), ode])(
  "$name resumes with its events as they were",
  (kernel) => {
    const model = `S -> ; S; S = 0; x = 0
    at (time == 1), fromTrigger = false: x = x + 1
    at 1 after (time >= 0.5), fromTrigger = false: x = x + 10
    at (time >= 2), fromTrigger = false: x = x + 100`;
    const job = jobOf(model, { kernel, times: [1, 3], observe: ["x"] });
    const [first, second] = [walkOf(job), walkOf(job)];
    first.start(0);
    expect(valueAt(first, 1)).toBe(1);
    const state = structuredClone(first.save());
    for (const trajectory of [first, second, second]) {
      trajectory.resume(state, 0);
      expect(valueAt(trajectory, 3)).toBe(111);
    }
  },
);

test.each(exactKernels)("$name resumes with its delayed firings and its flow", (kernel) =>
  expectWithinError(500, ({ paths, seed }) => {
    const model = "arrive: -> X; u; arrive.delay = 1; X = 0; u' = 4; u = 0";
    const trajectory = walkOf(jobOf(model, { kernel, times: [1, 3], observe: ["X"] }));
    trajectory.random.reset(seed, 0, 0);
    const states = Array.from({ length: paths }, () => {
      trajectory.start(0);
      valueAt(trajectory, 1);
      return trajectory.save();
    });
    const counts = states.map((state) => {
      trajectory.resume(state, 0);
      return valueAt(trajectory, 3);
    });
    return lawScore(counts, poissonLaw(8));
  }),
);
