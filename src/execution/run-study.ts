import type { Backend, BackendName } from "../backends/contract.js";
import { DeviceError, ShaderError } from "../model/failures.js";
import { createCpuBackend } from "../backends/javascript/backend.js";
import { RefusalError, type Warning } from "../model/errors.js";
import { chooseBackend, type Workload } from "./backend-choice.js";
import { decidingIn, type Decisions } from "./decisions.js";
import { adviceFor, noAdapterDetails, type Platform } from "./platform.js";
import { sessionOn, type RunControl, type Session } from "./session.js";
import { sharedGpu } from "./shared-gpu.js";
import { warningForm, fromStored, type StoredForm } from "./stored-form.js";

export interface StudyRequest extends RunControl {
  platform: Platform;
  backend: BackendName | "auto";
  threads: number | undefined;
  workload: Workload;
  /** Tells apart the decisions of a study that calls `runStudy` more than once. */
  attempt?: string;
}

/** Where a study runs, and what `auto` had to say about that. */
export interface Placement {
  backend: BackendName;
  warnings: Warning[];
}

export const placementForm: StoredForm<Placement> = {
  backend: "backend",
  warnings: ["warnings", warningForm],
};

/** The names of two decisions: the first placement, and the one after the GPU has failed. */
export const PLACEMENT = "placement";
const FALLBACK = "placement after failure";

/** The placement in force, if one has been decided. */
export function placementIn(decisions: Decisions | undefined, attempt = ""): Placement | undefined {
  const stored = decisions?.get(attempt + FALLBACK) ?? decisions?.get(attempt + PLACEMENT);
  return fromStored<Placement | undefined>(stored, placementForm);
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
  return onBackend({ ...request, backend: placement.backend }, async (backend) => {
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
  const { platform, signal, attempt } = request;
  signal?.throwIfAborted();
  const decisions = platform.executor?.decisions;
  const decide = decidingIn(decisions, attempt);
  const placement =
    placementIn(decisions, attempt) ??
    (await decide(PLACEMENT, placementForm, () => choose(request)));
  try {
    return await runAt(placement, request, study);
  } catch (error) {
    const mayMove = request.backend === "auto" && placement.backend === "gpu";
    if (!mayMove || !(error instanceof Error) || !(await isBeyondGpu(error, platform))) throw error;
    // Drawing only the failed paths afresh would bias the ensemble against such paths.
    const message = `The whole study ran on the CPU, since the GPU could not: ${error.message}`;
    const onCpu: Placement = { backend: "cpu", warnings: [{ code: "ran-on-cpu", message }] };
    return runAt(await decide(FALLBACK, placementForm, () => onCpu), request, study);
  }
}
