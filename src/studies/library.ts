// The library's entry points for any platform.
import type { Platform } from "../execution/platform.js";
import type { Model } from "../model/model.js";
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
import { estimate, estimateOptions, type EstimateOptions } from "./estimate/index.js";
import { infer, inferOptions, type InferOptions } from "./infer/index.js";
import { check, checkOptions, type CheckOptions } from "./inspect/check.js";
import { opened, simulateOn } from "./opened.js";
import { probability, probabilityOptions, type ProbabilityOptions } from "./probability/index.js";
import { sensitivity, sensitivityOptions, type SensitivityOptions } from "./sensitivity/index.js";
import type { SimulateOptions } from "./simulate/index.js";
import type { PathsOptions } from "./simulate/paths.js";
import { overGrid } from "./sweep/estimates.js";
import { sweep, sweepOptions, type SweepOptions } from "./sweep/index.js";
import type { DoctorOptions } from "./inspect/doctor.js";

export { pathsOn, simulateOn } from "./opened.js";
export const estimateOn = opened("estimate", overGrid(estimate), estimateOptions);
export const probabilityOn = opened("probability", overGrid(probability), probabilityOptions);
export const sensitivityOn = opened("sensitivity", sensitivity, sensitivityOptions);
export const inferOn = opened("infer", infer, inferOptions);
export const sweepOn = opened("sweep", sweep, sweepOptions);

export function checkOn(
  platform: Platform,
  model: Model,
  options: CheckOptions = {},
): Promise<CheckResult> {
  return opened("check", check, checkOptions)(platform, model, options);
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
  /** The devices that were found, and how to get a faster one; with `benchmark`, how each does. */
  doctor: (options?: DoctorOptions) => Promise<DoctorResult>;
}
