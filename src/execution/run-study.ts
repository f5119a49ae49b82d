import { createCpuBackend } from "../backends/javascript/backend.js";
import type { Backend, BackendName } from "../backends/contract.js";
import { DeviceError, ShaderError } from "../backends/failures.js";
import { RefusalError, type Warning } from "../model/errors.js";
import type { Placement } from "./executor.js";
import { adviceFor, noAdapterDetails, type Platform } from "./platform.js";
import { type RunControl, type Session, sessionOn } from "./session.js";
import { sharedGpu } from "./shared-gpu.js";
import { chooseBackend, type Workload } from "./backend-choice.js";

export interface StudyRequest extends RunControl {
  platform: Platform;
  backend: BackendName | "auto";
  threads: number | undefined;
  workload: Workload;
}

/** May be called a second time, on the CPU, so it must keep no state between calls. */
export type StudyBody<Outcome> = (session: Session) => Promise<Outcome>;

export interface StudyRun<Outcome> {
  outcome: Outcome;
  session: Session;
  warnings: Warning[];
}

/** Lends `work` a backend. WebGPU is taken on any adapter. */
export async function onBackend<Outcome>(
  where: Pick<StudyRequest, "platform" | "threads"> & { backend: BackendName },
  work: (backend: Backend) => Promise<Outcome>,
): Promise<Outcome> {
  const { platform, threads = platform.threads } = where;
  if (where.backend === "cpu") {
    const backend = createCpuBackend({ threads, spawn: platform.spawn });
    return work(backend).finally(() => backend.close());
  }
  const gpu = await sharedGpu(platform);
  if (gpu) return gpu.use(work);
  if (platform.executor?.isRemote)
    return work((await import("../backends/webgpu/backend.js")).absentGpu());
  throw new RefusalError(
    `No WebGPU adapter was found; --backend cpu needs none. ${noAdapterDetails(platform)}`,
  );
}

function runAt<Outcome>(
  placement: Placement,
  request: StudyRequest,
  study: StudyBody<Outcome>,
): Promise<StudyRun<Outcome>> {
  const { executor } = request.platform;
  return onBackend({ ...request, backend: placement.backend }, async (backend) => {
    await executor?.place(placement);
    const session = sessionOn(backend, request);
    return { outcome: await study(session), session, warnings: placement.warnings };
  });
}

async function choose({ backend, workload, signal, platform }: StudyRequest): Promise<Placement> {
  if (backend !== "auto") return { backend, warnings: [] };
  const choice = await chooseBackend(platform, workload, signal);
  if (!choice.lacksAdapter) return { backend: choice.backend, warnings: [] };
  const message = `No fast WebGPU adapter was found, so this ran on the CPU. ${adviceFor(platform)}`;
  return { backend: "cpu", warnings: [{ code: "no-adapter", message }] };
}

/** Stored work is not given up because this machine has no adapter, or has lost its device for now. */
async function isBeyondGpu(error: Error, platform: Platform): Promise<boolean> {
  if (error instanceof DeviceError) return error instanceof ShaderError || !platform.executor;
  return error instanceof RefusalError && (await sharedGpu(platform)) !== undefined;
}

/** Picks a backend, runs a study on it, and lets go of it. */
export async function runStudy<Outcome>(
  request: StudyRequest,
  study: StudyBody<Outcome>,
): Promise<StudyRun<Outcome>> {
  const { platform, signal } = request;
  signal?.throwIfAborted();
  const placement = platform.executor?.recall() ?? (await choose(request));
  try {
    return await runAt(placement, request, study);
  } catch (error) {
    const mayMove = request.backend === "auto" && placement.backend === "gpu";
    if (!mayMove || !(error instanceof Error) || !(await isBeyondGpu(error, platform))) throw error;
    // Drawing only the failed paths afresh would bias the ensemble against such paths.
    const message = `The whole study ran on the CPU, since the GPU could not: ${error.message}`;
    return runAt({ backend: "cpu", warnings: [{ code: "ran-on-cpu", message }] }, request, study);
  }
}
