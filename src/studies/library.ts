import type {
  CheckResult,
  DoctorResult,
  EstimateResult,
  ProbabilityResult,
  SampledPath,
  SensitivityResult,
  SimulateResult,
  SweepResult,
} from "../formats/results/types.js";
import type { InferResult } from "../formats/results/inference.js";
import type { Model } from "../model/model.js";
import type { Platform } from "../run/platform.js";
import { check, type CheckOptions } from "./check.js";
import { doctor } from "./doctor.js";
import { estimate, type EstimateOptions } from "./estimate.js";
import { infer, type InferOptions } from "./infer.js";
import { paths, type PathsOptions } from "./paths.js";
import { probability, type ProbabilityOptions } from "./probability.js";
import { sensitivity, type SensitivityOptions } from "./sensitivity.js";
import { simulate, type SimulateOptions } from "./simulate.js";
import { inSpace } from "./space.js";
import { sweep, type SweepOptions } from "./sweep.js";

type StudyOf<Options, Result> = (
  platform: Platform,
  model: Model,
  options: Options,
) => Promise<Result>;

function spatial<Options, Result>(study: StudyOf<Options, Result>): StudyOf<Options, Result> {
  return async (platform, model, options) => study(platform, ...inSpace(model, options));
}

/** By command. In Node, each of these can be checkpointed, sharded and sent to a cluster. */
export const studies = {
  simulate: spatial(simulate),
  estimate: spatial(estimate),
  probability: spatial(probability),
  sensitivity: spatial(sensitivity),
  infer: spatial(infer),
  sweep: spatial(sweep),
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

export function libraryOn(platform: Platform): Library {
  return {
    simulate: (model, options) => studies.simulate(platform, model, options),
    estimate: (model, options) => studies.estimate(platform, model, options),
    probability: (model, options) => studies.probability(platform, model, options),
    sensitivity: (model, options) => studies.sensitivity(platform, model, options),
    infer: (model, options) => studies.infer(platform, model, options),
    sweep: (model, options) => studies.sweep(platform, model, options),
    paths: (model, options) => paths(platform, ...inSpace(model, options)),
    check: async (model, options = {}) => check(platform, ...inSpace(model, options)),
    doctor: () => doctor(platform),
  };
}
