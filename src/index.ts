// The library as a browser gets it. Node's entry adds files, threads and Dawn.
import { browserPlatform } from "./browser/platform.js";
import { onDemand } from "./browser/on-demand.js";
import type { Library } from "./studies/library.js";

export { type DataSet, parseData } from "./formats/data.js";
export type { InferResult, Posterior } from "./results/inference.js";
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
} from "./results/types.js";
export {
  ManyleapError,
  ModelError,
  OptionError,
  RefusalError,
  RunError,
  SourceError,
  type Warning,
} from "./model/errors.js";
export type { Model } from "./model/model.js";
export type { Progress } from "./execution/session.js";
export type { CheckOptions } from "./studies/inspect/check.js";
export type { DoctorOptions } from "./studies/inspect/doctor.js";
export type { EstimateOptions } from "./studies/estimate/index.js";
export type { InferOptions } from "./studies/infer/index.js";
export { methods } from "./studies/inspect/methods.js";
export type { ProbabilityOptions } from "./studies/probability/index.js";
export type { PathsOptions } from "./studies/simulate/paths.js";
export type { SensitivityOptions } from "./studies/sensitivity/index.js";
export type { SimulateOptions } from "./studies/simulate/index.js";
export type { SweepOptions } from "./studies/sweep/index.js";

// A study loads at its first call. A page that only simulates never loads the others.
const ensembles = (): Promise<typeof import("./studies/opened.js")> =>
  import("./studies/opened.js");
const library = (): Promise<typeof import("./studies/library.js")> =>
  import("./studies/library.js");

export const simulate: Library["simulate"] = /* @__PURE__ */ onDemand(
  async () => (await ensembles()).simulateOn,
);
export const paths: Library["paths"] = async function* (model, options) {
  yield* (await ensembles()).pathsOn(browserPlatform, model, options);
};
export const estimate: Library["estimate"] = /* @__PURE__ */ onDemand(
  async () => (await library()).estimateOn,
);
export const probability: Library["probability"] = /* @__PURE__ */ onDemand(
  async () => (await library()).probabilityOn,
);
export const sensitivity: Library["sensitivity"] = /* @__PURE__ */ onDemand(
  async () => (await library()).sensitivityOn,
);
export const infer: Library["infer"] = /* @__PURE__ */ onDemand(
  async () => (await library()).inferOn,
);
export const sweep: Library["sweep"] = /* @__PURE__ */ onDemand(
  async () => (await library()).sweepOn,
);
export const check: Library["check"] = (model, options = {}) =>
  onDemand(async () => (await library()).checkOn)(model, options);
export const doctor: Library["doctor"] = async (options) =>
  (await import("./studies/inspect/doctor.js")).doctor(browserPlatform, options);
