import type { Backend, Job } from "../methods/batch.js";
import type { FoundAdapter } from "./adapters.js";
import { ArrayRunner } from "./array/array-runner.js";
import { Device, type Traffic } from "./device.js";
import { programOf } from "./program.js";
import { BatchRunner } from "./run-batch.js";
import { batchLimits } from "./sizing.js";

export interface GpuBackend extends Backend {
  readonly traffic: Traffic;
}

export async function createGpuBackend(found: FoundAdapter): Promise<GpuBackend> {
  const device = await Device.open(found);
  const runners = new WeakMap<Job, BatchRunner | ArrayRunner>();
  function runnerOf(job: Job): BatchRunner | ArrayRunner {
    const { kernel } = job;
    const runner =
      runners.get(job) ??
      (kernel.name === "array"
        ? new ArrayRunner(device, programOf(job), kernel)
        : new BatchRunner(device, programOf(job)));
    runners.set(job, runner);
    return runner;
  }
  return {
    name: "gpu",
    device: found.description,
    // One batch runs while the host sums up another.
    concurrency: 2,
    traffic: device.traffic,
    limits(job) {
      const runner = runnerOf(job);
      return "limits" in runner ? runner.limits : batchLimits(programOf(job), found.kind);
    },
    run: async (batch, control) => runnerOf(batch.job).run(batch, control),
    close: () => device.close(),
  };
}
