// The catalogue of estimators. Each has a file, and is listed here once.
import type { GivenToAny } from "../../methods/catalogue/options.js";
import { adaptiveMultilevel } from "./adaptive-multilevel.js";
import { antithetic } from "./antithetic.js";
import { arrayRqmc, rqmc } from "./array-rqmc.js";
import { auto } from "./auto.js";
import type { Estimator } from "./estimator.js";
import { hybridLimit } from "./hybrid-limit.js";
import { monteCarlo } from "./monte-carlo.js";
import { multilevel } from "./multilevel.js";
import { multilevelRqmc } from "./multilevel-rqmc.js";
import { reducedModel } from "./reduced-model.js";

const entries = [
  monteCarlo,
  multilevel,
  adaptiveMultilevel,
  multilevelRqmc,
  arrayRqmc,
  rqmc,
  antithetic,
  reducedModel,
  hybridLimit,
  auto,
] as const;

export const estimators: readonly Estimator[] = entries;

/** The options that one estimator or another takes. */
export type EstimatorOptions = GivenToAny<(typeof entries)[number]>;

export function estimatorNamed(name: string): Estimator {
  return estimators.find((estimator) => estimator.name === name) ?? auto;
}
