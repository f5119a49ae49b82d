// `doctor`: says which devices were found, what a large run would take, and how to get a faster device.
import { allBackends, backendNamed } from "../../backends/index.js";
import { wasmFailure } from "../../backends/wasm/description.js";
import { adviceFor } from "../../backends/webgpu/description.js";
import { sharedGpu } from "../../backends/webgpu/shared-gpu.js";
import { chooseBackend } from "../../execution/backend-choice.js";
import type { Platform } from "../../execution/platform.js";
import { parseModel } from "../../formats/parse-model.js";
import type { DoctorResult } from "../../results/types.js";
import { envelope, version } from "../report.js";
import { setUp } from "../setup/index.js";

const SOFTWARE_ADVICE =
  "This adapter runs on the CPU's vector units. A graphics card is used once it has a driver.";

/** The large run that is priced: a million long exact paths of a cycle of ten binding reactions. */
const LARGE_RUN_PATHS = 1e6;
const LARGE_RUN_MODEL = Array.from({ length: 10 }, (_, at) => {
  const next = (at + 1) % 10;
  return `S${at} + S${next} -> 2 S${next}; S${at}*S${next}; S${at} = 100`;
}).join("\n");

export async function doctor(platform: Platform): Promise<DoctorResult> {
  const gpu = await sharedGpu(platform);
  const advice = gpu?.isFast ? SOFTWARE_ADVICE : adviceFor(platform);
  const { job } = setUp(parseModel(LARGE_RUN_MODEL), { until: 1, seed: 0 } as object, "horizon");
  const workload = { job, paths: LARGE_RUN_PATHS, isLong: true };
  const { backend, reason } = await chooseBackend(platform, workload, allBackends);
  const { processor, engine } = backendNamed(backend);
  return {
    ...envelope("doctor"),
    version,
    threads: platform.threads,
    adapter: gpu ? { description: gpu.description, kind: gpu.kind } : null,
    backend: processor,
    engine,
    reason,
    wasmFailure: wasmFailure() ?? null,
    advice: gpu?.kind === "hardware" ? null : advice,
    driverMessages: platform.gpuDiagnostics?.().messages ?? [],
  };
}
