// The library's entry points for any platform, and the steps that come before every study.
import type { Platform } from "../execution/platform.js";
import type { Model } from "../model/model.js";
import { type OptionTable, withLists } from "../options/table.js";
import type { InferResult } from "../results/inference.js";
import type {
  CheckResult,
  DoctorResult,
  EstimateResult,
  ProbabilityResult,
  SampledPath,
  SensitivityResult,
  SimulateResult,
  SweepResult,
} from "../results/types.js";
import type { EstimateOptions } from "./estimate/index.js";
import type { InferOptions } from "./infer/index.js";
import type { CheckOptions } from "./inspect/check.js";
import type { ProbabilityOptions } from "./probability/index.js";
import type { SensitivityOptions } from "./sensitivity/index.js";
import { checkCall } from "./setup/index.js";
import { inSpace } from "./setup/space.js";
import { simulate, simulateOptions, type SimulateOptions } from "./simulate/index.js";
import { paths, type PathsOptions } from "./simulate/paths.js";
import type { SweepOptions } from "./sweep/index.js";

type StudyOf<Options, Result> = (
  platform: Platform,
  model: Model,
  options: Options,
) => Promise<Result>;

/** What every study does first: it takes its lists in any form, puts the model on its grid, and checks the call. */
function opened<Options extends object, Result>(
  command: string,
  study: StudyOf<Options, Result>,
  table: OptionTable,
  listeners?: string[],
): StudyOf<Options, Result> {
  return async (platform, model, options) => {
    const [spatial, given] = inSpace(model, withLists(table, options));
    checkCall(command, { model: spatial, given, table, listeners });
    return study(platform, spatial, given);
  };
}

/** Lists and plain objects are copied, at any depth. */
function copied<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copied) as Value;
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, at]) => [key, copied(at)])) as Value;
}

/** A study whose code loads at its first call. The caller may change its options meanwhile. */
function onDemand<Options, Result>(
  load: () => Promise<StudyOf<Options, Result>>,
): StudyOf<Options, Result> {
  return async (platform, model, options) => {
    const given = copied(options);
    return (await load())(platform, model, given);
  };
}

// Each stands alone and is marked pure, so that a bundler drops what a page does not import.
export const simulateOn = /* @__PURE__ */ opened("simulate", simulate, simulateOptions, [
  "onPartial",
]);
export const estimateOn = /* @__PURE__ */ onDemand(async () => {
  const { estimate, estimateOptions } = await import("./estimate/index.js");
  return opened("estimate", estimate, estimateOptions);
});
export const probabilityOn = /* @__PURE__ */ onDemand(async () => {
  const { probability, probabilityOptions } = await import("./probability/index.js");
  return opened("probability", probability, probabilityOptions);
});
export const sensitivityOn = /* @__PURE__ */ onDemand(async () => {
  const { sensitivity, sensitivityOptions } = await import("./sensitivity/index.js");
  return opened("sensitivity", sensitivity, sensitivityOptions);
});
export const inferOn = /* @__PURE__ */ onDemand(async () => {
  const { infer, inferOptions } = await import("./infer/index.js");
  return opened("infer", infer, inferOptions);
});
export const sweepOn = /* @__PURE__ */ onDemand(async () => {
  const { sweep, sweepOptions } = await import("./sweep/index.js");
  return opened("sweep", sweep, sweepOptions);
});

export function checkOn(
  platform: Platform,
  model: Model,
  options: CheckOptions = {},
): Promise<CheckResult> {
  return onDemand(async () => {
    const { check, checkOptions } = await import("./inspect/check.js");
    return opened("check", check, checkOptions);
  })(platform, model, options);
}

export function pathsOn(
  platform: Platform,
  model: Model,
  options: PathsOptions,
): ReturnType<Library["paths"]> {
  return paths(platform, ...inSpace(model, withLists(simulateOptions, options)));
}

/** By command. In Node, each of these can be checkpointed, sharded and sent to a cluster. */
export const studies = {
  simulate: simulateOn,
  estimate: estimateOn,
  probability: probabilityOn,
  sensitivity: sensitivityOn,
  infer: inferOn,
  sweep: sweepOn,
};

export type StudyResult = Awaited<ReturnType<(typeof studies)[keyof typeof studies]>>;

export type Study = (platform: Platform, model: Model, options: never) => Promise<StudyResult>;

/** What needs a platform to run on. */
export interface Library {
  /** How the ensemble evolves: the mean and sd of each observable over time. */
  simulate: (model: Model, options: SimulateOptions) => Promise<SimulateResult>;
  /** The mean of each observable, to a tolerance, at the least cost. */
  estimate: (model: Model, options: EstimateOptions) => Promise<EstimateResult>;
  /** How likely it is that a condition, however rare, holds at some moment. */
  probability: (model: Model, options: ProbabilityOptions) => Promise<ProbabilityResult>;
  /** How the mean of each observable changes with each parameter. */
  sensitivity: (model: Model, options: SensitivityOptions) => Promise<SensitivityResult>;
  /** The posterior of unknown parameters, given data. */
  infer: (model: Model, options: InferOptions) => Promise<InferResult>;
  /** `simulate` at each point of a grid of parameters and initial values, in one run. */
  sweep: (model: Model, options: SweepOptions) => Promise<SweepResult>;
  /** The paths of `simulate`, one after another. */
  paths: (model: Model, options: PathsOptions) => AsyncGenerator<SampledPath, void>;
  /** What was read, which methods can run it, and what `auto` would pick. */
  check: (model: Model, options?: CheckOptions) => Promise<CheckResult>;
  /** The devices that were found, and how to get a faster one. */
  doctor: () => Promise<DoctorResult>;
}
