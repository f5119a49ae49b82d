// From a model and a caller's options to a job, the same way for every study that runs paths.
import { entryCount, type Job } from "../../backends/contract.js";
import { backendNamed, type BackendRequest, requestNamed } from "../../backends/index.js";
import type { Platform } from "../../execution/platform.js";
import type { StudyRequest } from "../../execution/run-study.js";
import type { RunControl } from "../../execution/session.js";
import {
  formulaReader,
  overridesOf,
  type Prepared,
  prepareFromText,
} from "../../formats/prepare-text.js";
import { catalogue, type Method, methodNamed } from "../../methods/index.js";
import type { Features } from "../../methods/support.js";
import { featuresOf } from "../../model/analysis/features.js";
import { ManyleapError, OptionError, type Warning } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Network, type Observable, widenedSet } from "../../model/network.js";
import { prepare } from "../../model/preparation/prepare.js";
import {
  type OptionTable,
  recordOf,
  rejectInapplicable,
  rejectUnknown,
  type Settings,
  settingsOf,
} from "../../options/table.js";
import { ownDraws, resolveAssignments } from "./assignments.js";
import { isModel, scaleOf, sharedOptions } from "./options.js";
import { cutLeapWarnings, horizonOf, outputTimes } from "./output-times.js";
import { admit } from "./refusals.js";
import { gridOf, supportOf } from "../../methods/kernels.js";
import type { Workload } from "../../backends/description.js";

export interface Setup {
  model: Model;
  method: Method;
  /** The model as it is, before any reshaping. */
  prepared: Prepared;
  /** One path by the method, on stream 0. */
  job: Job;
  features: Features;
  backend: BackendRequest;
  threads: number | undefined;
  control: RunControl;
  warnings: Warning[];
  /** The shared options and the method's own, as a result records them. */
  record: Record<string, unknown>;
  startedAt: number;
}

/** `read` takes a formula from the option `flag` over to the network's slots. */
export type Reshape = (
  network: Network,
  read: (formula: string, flag: string) => Observable,
) => Network;

export interface Adaptation {
  /** May add species and variables, which start at 0. */
  reshape?: Reshape;
  /** Values beside those of `set`, which the study will replace. A result does not record them. */
  standIns?: Record<string, number>;
  /** Those names of `standIns` to which the study will give random values. */
  drawn?: readonly string[];
}

const MOST_ENTRIES = 20_000_000;

/** Returns a `ManyleapError` in place of throwing it. */
export function attempt<Outcome>(work: () => Outcome): Outcome | ManyleapError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ManyleapError) return error;
    throw error;
  }
}

export function checkModel(command: string, model: Model): void {
  if (isModel(model)) return;
  throw new OptionError(
    `${command} takes a model first: the value of await loadModel(file), parseModel(text) or ` +
      `defineModel(parts).`,
  );
}

/** Checks the shape of a call, since callers in JavaScript have no compiler to do so. */
export function checkCall(
  command: string,
  call: { model: Model; given: object; table: OptionTable; listeners?: string[] },
): void {
  const { model, given, table } = call;
  const listeners = ["onProgress", ...(call.listeners ?? [])];
  checkModel(command, model);
  if (typeof given !== "object" || given === null) {
    throw new OptionError(`${command} takes an object of options after the model.`);
  }
  rejectUnknown(given, [...Object.keys(table), "signal", ...listeners], command);
  const wrong = Object.entries(given).find(
    ([name, value]) =>
      listeners.includes(name) && !["undefined", "function"].includes(typeof value),
  );
  if (wrong) throw new OptionError(`${wrong[0]} must be a function.`);
}

function controlOf({ signal, onProgress }: RunControl): RunControl {
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new OptionError("signal must be an AbortSignal.");
  }
  return { signal, onProgress };
}

/** A random seed that is short enough to type again. */
export function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

export function checkSize(job: Job, points = 1): void {
  const { kernel, times, maxSteps } = job;
  if (points * entryCount(job) > MOST_ENTRIES) {
    throw new OptionError(
      `The result would hold ${points * entryCount(job)} means, and the limit is ${MOST_ENTRIES}. ` +
        `Ask for fewer output times, or name what you need with --observe.`,
    );
  }
  const grid = gridOf(kernel);
  const leaps = grid ? Math.round(times[times.length - 1] / grid.step) : 0;
  if (leaps > maxSteps) {
    throw new OptionError(
      `A path would take ${leaps} leaps, more than --max-steps ${maxSteps}. Take a longer step.`,
    );
  }
}

export function setUp(
  model: Model,
  given: RunControl,
  byDefault: "course" | "horizon",
  { reshape, standIns, drawn }: Adaptation = {},
): Setup {
  const startedAt = performance.now();
  const settings: Settings<typeof sharedOptions> = settingsOf(sharedOptions, given);
  const { observe, seed = drawSeed(), maxSteps, threads } = settings;
  const moleculesPerUnit = scaleOf(settings);
  const method = methodNamed(settings.method);
  const named = { name: settings.method, options: method.options };
  rejectInapplicable(given, { flag: "--method", chosen: named, owners: catalogue });
  const methodSettings = settingsOf(method.options, given);
  const kernel = method.kernel(methodSettings, horizonOf(settings));
  const times = outputTimes(settings, kernel, byDefault);

  const scale = { moleculesPerUnit, amounts: method.amounts };
  const { set, draws } = resolveAssignments(model, { ...settings.set, ...standIns }, scale);
  const start = { ...scale, drawn: drawn ?? draws?.options.drawn };
  const lacksRateRules =
    backendNamed(requestNamed(settings.backend)).precision === 32 ||
    !supportOf(kernel).cpu?.includes("rate-rules");
  const pathFunctions = { times, lacksRateRules };
  const prepared = prepareFromText(model, { ...start, observe, set, pathFunctions });
  const read = (name: string, flag: string): Observable => {
    const formula = formulaReader(model)(name, flag);
    const options = { ...start, set: overridesOf(set), observe: [{ name, formula }] };
    return prepare(model, options).network.observables[0];
  };
  const network = reshape?.(prepared.network, read) ?? prepared.network;
  const features = featuresOf(network);
  const chosen = { ...method, support: supportOf(kernel) };
  const choice = { flag: "--method", chosen, alternatives: catalogue } as const;
  const job: Job = {
    network,
    kernel,
    times,
    parameterSets: widenedSet(prepared.parameterSet, prepared.network, network),
    draws:
      draws ?? (prepared.startDraws.length > 0 ? ownDraws(model, { ...scale, set }) : undefined),
    seed,
    stream: 0,
    maxSteps,
    record: "moments",
  };
  checkSize(job);
  return {
    model,
    method,
    prepared,
    job,
    features,
    backend: admit(choice, requestNamed(settings.backend), features),
    threads,
    control: controlOf(given),
    warnings: [...prepared.warnings, ...cutLeapWarnings(times, kernel)],
    record: {
      ...recordOf(sharedOptions, { ...settings, seed }),
      ...recordOf(method.options, methodSettings),
    },
    startedAt,
  };
}

export function requestOf(platform: Platform, setup: Setup, workload: Workload): StudyRequest {
  const { backend, threads, control, record } = setup;
  return { platform, backend, threads, workload, moleculesPerUnit: scaleOf(record), ...control };
}
