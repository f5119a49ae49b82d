// The catalogue of estimators. Each has a file, and is listed here once.
import type { GivenToAny } from "../../options/table.js";
import { adaptiveMultilevel } from "./multilevel/adaptive.js";
import { antithetic } from "./antithetic.js";
import { arrayRqmc, rqmc } from "./array-rqmc/index.js";
import { auto } from "./auto.js";
import type { Estimator } from "./estimator.js";
import { hybridLimit } from "./control-variates/hybrid-limit.js";
import { martingale } from "./martingale.js";
import { masterEquation } from "./master-equation/index.js";
import { monteCarlo } from "./monte-carlo.js";
import { multilevel } from "./multilevel/fixed-step.js";
import { multilevelRqmc } from "./multilevel/rqmc.js";
import { reducedModel } from "./control-variates/reduced-model.js";

const entries = [
  monteCarlo,
  martingale,
  multilevel,
  adaptiveMultilevel,
  multilevelRqmc,
  arrayRqmc,
  rqmc,
  antithetic,
  reducedModel,
  hybridLimit,
  masterEquation,
  auto,
] as const;

export const estimators: readonly Estimator[] = entries;

/** The options that one estimator or another takes. */
export type EstimatorOptions = GivenToAny<(typeof entries)[number]>;
