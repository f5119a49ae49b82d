import { createCpuBackend } from "../cpu/backend.js";
import type { Backend, BackendName } from "../methods/batch.js";
import { RefusalError, type Warning } from "../model/errors.js";
import type { Platform } from "./platform.js";
import { localSession, type RunControl, type Session } from "./session.js";
import { sharedGpu } from "./shared-gpu.js";
import { repaysGpu, type Workload } from "./workload.js";

export interface Request extends RunControl {
  platform: Platform;
  backend: BackendName | "auto";
  threads: number | undefined;
  workload: Workload;
}

/** May be called a second time, on the CPU, so it must keep no state between calls. */
export type Study<Outcome> = (session: Session) => Promise<Outcome>;

export interface Conducted<Outcome> {
  outcome: Outcome;
  session: Session;
  warnings: Warning[];
}

async function runOn<Outcome>(
  backend: Backend,
  control: RunControl,
  study: Study<Outcome>,
): Promise<Conducted<Outcome>> {
  const session = localSession(backend, control);
  return { outcome: await study(session), session, warnings: [] };
}

function onCpu<Outcome>(request: Request, study: Study<Outcome>): Promise<Conducted<Outcome>> {
  const { platform, threads = platform.threads } = request;
  const backend = createCpuBackend({ threads, spawn: platform.spawn });
  return runOn(backend, request, study).finally(() => backend.close());
}

/** Gives a warning in place of a result where `auto` should turn to the CPU. */
async function onGpu<Outcome>(
  request: Request,
  study: Study<Outcome>,
): Promise<Conducted<Outcome> | Warning> {
  const { adapterAdvice } = request.platform;
  const insists = request.backend === "gpu";
  const gpu = await sharedGpu(request.platform);
  if (!gpu && insists) {
    throw new RefusalError(
      `No WebGPU adapter was found; --backend cpu needs none. ${adapterAdvice}`,
    );
  }
  if (!gpu || !(gpu.isFast || insists)) {
    const message = `No fast WebGPU adapter was found, so this ran on the CPU. ${adapterAdvice}`;
    return { code: "no-adapter", message };
  }
  try {
    return await gpu.use((backend) => runOn(backend, request, study));
  } catch (error) {
    if (insists || !(error instanceof RefusalError)) throw error;
    // Drawing only the failed paths afresh would bias the ensemble against such paths.
    const message = `The whole study ran on the CPU, since the GPU could not: ${error.message}`;
    return { code: "ran-on-cpu", message };
  }
}

/** Picks a backend, runs a study on it, and lets go of it. */
export async function conduct<Outcome>(
  request: Request,
  study: Study<Outcome>,
): Promise<Conducted<Outcome>> {
  const { backend, workload, signal } = request;
  signal?.throwIfAborted();
  const triesGpu = backend === "auto" ? await repaysGpu(workload, signal) : backend === "gpu";
  if (!triesGpu) return onCpu(request, study);
  const attempt = await onGpu(request, study);
  if ("outcome" in attempt) return attempt;
  return { ...(await onCpu(request, study)), warnings: [attempt] };
}
