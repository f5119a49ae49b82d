import type {
  DoctorResult,
  EstimateResult,
  ProbabilityResult,
  SimulateResult,
} from "../formats/results/types.js";
import type { Model } from "../model/model.js";
import type { Platform } from "../run/platform.js";
import { doctor } from "./doctor.js";
import { estimate, type EstimateOptions } from "./estimate.js";
import { probability, type ProbabilityOptions } from "./probability.js";
import { simulate, type SimulateOptions } from "./simulate.js";

/** The studies that need a platform to run on. */
export interface Library {
  /** How the ensemble evolves: the mean and sd of each observable over time. */
  simulate: (model: Model, options: SimulateOptions) => Promise<SimulateResult>;
  /** The mean of each observable, to a tolerance, at the least cost. */
  estimate: (model: Model, options: EstimateOptions) => Promise<EstimateResult>;
  /** How likely it is that a condition, however rare, holds at some moment. */
  probability: (model: Model, options: ProbabilityOptions) => Promise<ProbabilityResult>;
  /** The devices that were found, and how to get a faster one. */
  doctor: () => Promise<DoctorResult>;
}

export function libraryOn(platform: Platform): Library {
  return {
    simulate: (model, options) => simulate(platform, model, options),
    estimate: (model, options) => estimate(platform, model, options),
    probability: (model, options) => probability(platform, model, options),
    doctor: () => doctor(platform),
  };
}
