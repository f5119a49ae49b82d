// The library as a browser gets it. Node's entry adds files, threads and Dawn.
import { browserPlatform } from "./run/platform.js";
import { doctor as doctorOn } from "./studies/doctor.js";
import {
  checkOn,
  estimateOn,
  inferOn,
  pathsOn,
  probabilityOn,
  sensitivityOn,
  simulateOn,
  sweepOn,
  type Library,
} from "./studies/library.js";

export { type DataSet, parseData } from "./formats/data.js";
export type { InferResult, Posterior } from "./formats/results/inference.js";
export { defineModel, type ModelDefinition } from "./formats/define-model.js";
export { parseModel } from "./formats/parse-model.js";
export type {
  CheckResult,
  DoctorResult,
  Estimate,
  EstimateResult,
  Level,
  MethodsResult,
  ObservableCourse,
  ProbabilityResult,
  RunRecord,
  SampledPath,
  Sensitivity,
  SensitivityResult,
  ShardResult,
  SimulateResult,
  SweepPoint,
  SweepResult,
} from "./formats/results/types.js";
export {
  ManyleapError,
  ModelError,
  OptionError,
  RefusalError,
  RunError,
  type Warning,
} from "./model/errors.js";
export type { Model } from "./model/model.js";
export { SourceError } from "./model/source-error.js";
export type { Progress } from "./run/session.js";
export type { CheckOptions } from "./studies/check.js";
export type { EstimateOptions } from "./studies/estimate.js";
export type { InferOptions } from "./studies/infer.js";
export { methods } from "./studies/methods.js";
export type { ProbabilityOptions } from "./studies/probability.js";
export type { PathsOptions } from "./studies/paths.js";
export type { SensitivityOptions } from "./studies/sensitivity.js";
export type { SimulateOptions } from "./studies/simulate.js";
export type { SweepOptions } from "./studies/sweep.js";

export const simulate: Library["simulate"] = (...call) => simulateOn(browserPlatform, ...call);
export const estimate: Library["estimate"] = (...call) => estimateOn(browserPlatform, ...call);
export const probability: Library["probability"] = (...call) =>
  probabilityOn(browserPlatform, ...call);
export const sensitivity: Library["sensitivity"] = (...call) =>
  sensitivityOn(browserPlatform, ...call);
export const infer: Library["infer"] = (...call) => inferOn(browserPlatform, ...call);
export const sweep: Library["sweep"] = (...call) => sweepOn(browserPlatform, ...call);
export const paths: Library["paths"] = (...call) => pathsOn(browserPlatform, ...call);
export const check: Library["check"] = (...call) => checkOn(browserPlatform, ...call);
export const doctor: Library["doctor"] = () => doctorOn(browserPlatform);
