// The interface that every estimator of `estimate` implements.
import type { TextOptions } from "../../formats/prepare-text.js";
import type { MethodDefinition } from "../../methods/definition.js";
import type { Features } from "../../methods/support.js";
import type { OptionTable, Settings } from "../../options/table.js";
import type { Plan } from "../sampling/plan.js";
import type { Sampler } from "../sampling/sampler.js";
import type { Listed } from "../setup/refusals.js";

export interface Estimation {
  sampler: Sampler;
  /** The method of the sampler's plain paths. */
  method: MethodDefinition;
  features: Features;
  /** How the job's network was made from the model. */
  preparation: TextOptions;
  /** `auto` is comparing this estimator with others: the user has not asked for it by name. */
  isContest?: boolean;
  /** No option that was given keeps `auto` from solving the master equation on the CPU. */
  mayUseMasterEquation?: boolean;
}

export interface Estimator<Table extends OptionTable = OptionTable> extends Listed<Table> {
  /** The methods whose mean it estimates. The first is the default. Left out, it takes any. */
  methods?: readonly string[];
  /** The estimator cannot draw parameters afresh for each path. */
  refusesDraws?: boolean;
  /** To a tolerance, it usually needs a small part of the work of plain paths, but starts several kernels. */
  shrinksWork?: boolean;
  /** Where `--paths` is the size of one array, how many arrays there are. */
  arraysIn?(settings: Settings<Table>): number;
  plan(estimation: Estimation, settings: Settings<Table>): Promise<Plan>;
}

/** Ties an entry's functions to the types of its options. */
export function defineEstimator<Table extends OptionTable>(
  estimator: Estimator<Table>,
): Estimator<Table> {
  return estimator;
}
