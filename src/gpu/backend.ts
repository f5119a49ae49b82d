import type { Backend, Job } from "../methods/batch.js";
import type { FoundAdapter } from "./adapters.js";
import { Device, type Traffic } from "./device.js";
import { programOf } from "./program.js";
import { BatchRunner } from "./run-batch.js";
import { batchLimits } from "./sizing.js";

export interface GpuBackend extends Backend {
  readonly traffic: Traffic;
}

export async function createGpuBackend(found: FoundAdapter): Promise<GpuBackend> {
  const device = await Device.open(found);
  const runners = new WeakMap<Job, BatchRunner>();
  return {
    name: "gpu",
    device: found.description,
    // One batch runs while the host sums up another.
    concurrency: 2,
    traffic: device.traffic,
    limits: (job) => batchLimits(programOf(job), found.kind),
    async run(batch, control) {
      const runner = runners.get(batch.job) ?? new BatchRunner(device, programOf(batch.job));
      runners.set(batch.job, runner);
      return runner.run(batch, control);
    },
    close: () => device.close(),
  };
}
