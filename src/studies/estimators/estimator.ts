import type { Method, Support } from "../../methods/catalogue/entry.js";
import type { OptionTable, Settings } from "../../methods/catalogue/options.js";
import type { Features } from "../../methods/catalogue/support.js";
import type { Warning } from "../../model/errors.js";
import type { Sample, Sampler } from "./sampler.js";

export interface Estimation {
  sampler: Sampler;
  /** The method of the sampler's plain paths. */
  method: Method;
  features: Features;
}

export interface Outcome {
  /** The name of the estimator that did the work. */
  estimator: string;
  bias: string;
  /** The estimate is the sum of their means. */
  terms: Sample[];
  warnings: Warning[];
}

/** What an estimator means to do, once its pilots have run. */
export interface Plan {
  /** Predicted, at the prices of the backend; NaN if no pilot was needed. */
  cost: number;
  run(): Promise<Outcome>;
}

export interface Estimator<Table extends OptionTable = OptionTable> {
  name: string;
  summary: string;
  paper: string;
  options: Table;
  support: Support;
  /** The methods whose mean it estimates. Left out, it takes any that draws paths. */
  methods?: readonly string[];
  plan(estimation: Estimation, settings: Settings<Table>): Promise<Plan>;
}

/** Ties an entry's functions to the types of its options. */
export function defineEstimator<Table extends OptionTable>(
  estimator: Estimator<Table>,
): Estimator<Table> {
  return estimator;
}
