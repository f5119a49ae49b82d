import type {
  DoctorResult,
  EstimateResult,
  ProbabilityResult,
  SampledPath,
  SensitivityResult,
  SimulateResult,
  SweepResult,
} from "../formats/results/types.js";
import type { Model } from "../model/model.js";
import type { Platform } from "../run/platform.js";
import { doctor } from "./doctor.js";
import { estimate, type EstimateOptions } from "./estimate.js";
import { paths, type PathsOptions } from "./paths.js";
import { probability, type ProbabilityOptions } from "./probability.js";
import { sensitivity, type SensitivityOptions } from "./sensitivity.js";
import { simulate, type SimulateOptions } from "./simulate.js";
import { sweep, type SweepOptions } from "./sweep.js";

/** By command. In Node, each of these can be checkpointed, sharded and sent to a cluster. */
export const studies = { simulate, estimate, probability, sensitivity, sweep };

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
  /** `simulate` at each point of a grid of parameters and initial values, in one run. */
  sweep: (model: Model, options: SweepOptions) => Promise<SweepResult>;
  /** The paths of `simulate`, one after another. */
  paths: (model: Model, options: PathsOptions) => AsyncGenerator<SampledPath, void>;
  /** The devices that were found, and how to get a faster one. */
  doctor: () => Promise<DoctorResult>;
}

export function libraryOn(platform: Platform): Library {
  return {
    simulate: (model, options) => simulate(platform, model, options),
    estimate: (model, options) => estimate(platform, model, options),
    probability: (model, options) => probability(platform, model, options),
    sensitivity: (model, options) => sensitivity(platform, model, options),
    sweep: (model, options) => sweep(platform, model, options),
    paths: (model, options) => paths(platform, model, options),
    doctor: () => doctor(platform),
  };
}
