// The WebGPU backend: picks a runner for each job.
import { oncePer } from "../../model/cache.js";
import type { Job } from "../contract.js";
import type { FoundAdapter } from "./device/adapters.js";
import { ArrayRunner } from "./array/array-runner.js";
import { Device } from "./device/device.js";
import type { Traffic } from "./device/traffic.js";
import { FilterRunner } from "./filter/filter-runner.js";
import { programOf } from "./printer/program.js";
import { lostDigits } from "../../compiler/float32/refusals.js";
import { BatchRunner } from "./runtime/run-batch.js";
import type { Backend } from "../description.js";

export interface GpuBackend extends Backend {
  readonly traffic: Traffic;
}

type Runner = BatchRunner | ArrayRunner | FilterRunner;

function runnerFor(device: Device, job: Job): Runner {
  const { kernel } = job;
  if (kernel.name === "array") return new ArrayRunner(device, programOf(job, device.kind), kernel);
  if (kernel.name === "particle-filter") return new FilterRunner(device, job, kernel);
  return new BatchRunner(device, programOf(job, device.kind));
}

function backendOn(device: Device, description: string): GpuBackend {
  const runnerOf = oncePer((job: Job) => runnerFor(device, job));
  return {
    name: "gpu",
    device: description,
    // One batch runs while the host sums up another.
    concurrency: 2,
    traffic: device.traffic,
    limits: (job) => runnerOf(job).limits,
    run: async (batch, control) => runnerOf(batch.job).run(batch, control),
    roundingError: (job) => lostDigits(programOf(job, device.kind).watched),
    close: () => device.close(),
  };
}

export async function createGpuBackend(found: FoundAdapter): Promise<GpuBackend> {
  return backendOn(await Device.open(found), found.description);
}

/** For planning work that another machine does. It takes no batch; limits need only the kind. */
export function absentGpu(): Backend {
  const device = { kind: "hardware" } as Device;
  return { ...backendOn(device, "WebGPU on another machine"), concurrency: 0 };
}
