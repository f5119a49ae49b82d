// Runs a study on the backend that was asked for or chosen, and again on the reference if an accelerator fails.
import type { BackendName } from "../backends/contract.js";
import { DeviceError, ShaderError } from "../model/failures.js";
import { RefusalError, type Warning } from "../model/errors.js";
import { chooseBackend } from "./backend-choice.js";
import { decidingIn, type Decisions } from "./decisions.js";
import { delegating } from "./delegation.js";
import type { Platform } from "./platform.js";
import { type Session, sessionOn, type SessionRequest } from "./session.js";
import { fromStored, type StoredForm, warningForm } from "./stored-form.js";
import type { Accelerator, Backend, Workload } from "../backends/description.js";
import {
  accelerators,
  backendNamed,
  type BackendRequest,
  isAuto,
  reference,
} from "../backends/index.js";

export interface StudyRequest extends SessionRequest {
  backend: BackendRequest;
  workload: Workload;
}

/** Where a study runs, and what `auto` had to say about that. */
export interface Placement {
  backend: BackendName;
  warnings: Warning[];
  /** See `BackendChoice`. */
  forgone?: number;
}

export const placementForm: StoredForm<Placement> = {
  backend: "backend",
  warnings: ["warnings", warningForm],
  forgone: "forgone",
};

/** The names of two decisions: the first placement, and the one after an accelerator has failed. */
export const PLACEMENT = "placement";
const FALLBACK = "placement after failure";

/** The placement in force, if one has been decided. */
export function placementIn(decisions: Decisions | undefined, attempt = ""): Placement | undefined {
  const stored = decisions?.get(attempt + FALLBACK) ?? decisions?.get(attempt + PLACEMENT);
  return fromStored<Placement | undefined>(stored, placementForm);
}

/** May be called a second time, on the reference, so it must keep no state between calls. */
export type StudyBody<Outcome> = (session: Session) => Promise<Outcome>;

export interface StudyRun<Outcome> {
  outcome: Outcome;
  session: Session;
  warnings: Warning[];
}

/** Lends `work` a backend. Unless it `isAlone`, one that delegates has the reference beside it. */
export async function onBackend<Outcome>(
  where: Pick<StudyRequest, "platform" | "threads"> & { backend: BackendName; isAlone?: boolean },
  work: (backend: Backend) => Promise<Outcome>,
): Promise<Outcome> {
  const { platform, threads = platform.threads } = where;
  const settings = { threads, isRemote: platform.executor?.isRemote };
  const description = backendNamed(where.backend);
  if (where.isAlone || !(description as Accelerator).delegates)
    return description.use(platform, settings, work);
  return description.use(platform, settings, (own) =>
    reference.use(platform, settings, (other) => work(delegating(own, other))),
  );
}

function runAt<Outcome>(
  placement: Placement,
  request: StudyRequest,
  study: StudyBody<Outcome>,
): Promise<StudyRun<Outcome>> {
  const where = { ...request, backend: placement.backend, isAlone: !isAuto(request.backend) };
  return onBackend(where, async (backend) => {
    const session = sessionOn(backend, { ...request, forgone: placement.forgone });
    return { outcome: await study(session), session, warnings: placement.warnings };
  });
}

async function choose({ backend, workload, signal, platform }: StudyRequest): Promise<Placement> {
  if (!isAuto(backend)) return { backend, warnings: [] };
  const choice = await chooseBackend(platform, workload, backend, signal);
  return { backend: choice.backend, warnings: choice.warnings, forgone: choice.forgone };
}

/** Stored work is not given up because this machine has no adapter, or has lost its device for now. */
async function isBeyond(
  accelerator: Accelerator,
  error: Error,
  platform: Platform,
): Promise<boolean> {
  if (error instanceof DeviceError) return error instanceof ShaderError || !platform.executor;
  return error instanceof RefusalError && accelerator.isPresent(platform);
}

/** Picks a backend, runs a study on it, and lets go of it. */
export async function runStudy<Outcome>(
  given: StudyRequest,
  study: StudyBody<Outcome>,
): Promise<StudyRun<Outcome>> {
  const { platform, signal } = given;
  const attempt = (platform.part ?? "") + (given.attempt ?? "");
  const request = { ...given, attempt };
  signal?.throwIfAborted();
  const decisions = platform.executor?.decisions;
  const decide = decidingIn(decisions, attempt);
  const placement =
    placementIn(decisions, attempt) ??
    (await decide(PLACEMENT, placementForm, () => choose(request)));
  try {
    return await runAt(placement, request, study);
  } catch (error) {
    const accelerator = accelerators.find(({ name }) => name === placement.backend);
    if (!isAuto(request.backend) || !accelerator || !(error instanceof Error)) throw error;
    if (!(await isBeyond(accelerator, error, platform))) throw error;
    // Drawing only the failed paths afresh would bias the ensemble against such paths.
    const warning = accelerator.fallbackWarning?.(error);
    const fallback = { backend: reference.name, warnings: warning ? [warning] : [] };
    return runAt(await decide(FALLBACK, placementForm, () => fallback), request, study);
  }
}
