// `doctor`: says which devices were found, and how to get a faster one.
import type { DoctorResult } from "../../results/types.js";
import type { Platform } from "../../execution/platform.js";
import { sharedGpu } from "../../backends/webgpu/shared-gpu.js";
import { envelope, version } from "../report.js";
import { reference } from "../../backends/index.js";
import { adviceFor, webgpu } from "../../backends/webgpu/description.js";

const SOFTWARE_ADVICE =
  "This adapter runs on the CPU's vector units. A graphics card is used once it has a driver.";

export async function doctor(platform: Platform): Promise<DoctorResult> {
  const gpu = await sharedGpu(platform);
  const advice = gpu?.isFast ? SOFTWARE_ADVICE : adviceFor(platform);
  return {
    ...envelope("doctor"),
    version,
    threads: platform.threads,
    adapter: gpu ? { description: gpu.description, kind: gpu.kind } : null,
    backend: (gpu?.isFast ? webgpu : reference).name,
    advice: gpu?.kind === "hardware" ? null : advice,
    driverMessages: platform.gpuDiagnostics?.().messages ?? [],
  };
}
