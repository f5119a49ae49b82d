// A plan is what an estimator means to draw, once its pilots have run. It is plain data, so that it
// can be stored with the work and followed without the planner.
import { type StoredForm, warningForm } from "../../execution/stored-form.js";
import type { Warning } from "../../model/errors.js";
import type { ArraySetting } from "../../results/types.js";
import { boundedBy, costFor, targetsOf } from "./allocation.js";
import { sampleToGoal } from "./rounds.js";
import { type Sample, type SampleRequest, type Term, termForm } from "./sample.js";
import type { Sampler } from "./sampler.js";

/** A mean that the master equation gave. */
export interface SolvedMean {
  value: number;
  /** Of the output itself. */
  variance: number;
  /** The half-width of its interval. */
  error: number;
  /** Whether that meets the goal. */
  isMet: boolean;
}

/** What a result says of the estimator that made it. */
export interface EstimatorReport {
  /** The name of the estimator that did the work. */
  estimator: string;
  bias: string;
  array?: ArraySetting;
  /** Plain paths with the same mean, against which the variance reduction is measured. */
  plain?: Sample;
  warnings?: Warning[];
  /** By entry, in place of any terms. */
  solution?: SolvedMean[];
}

export interface EstimatorOutcome extends EstimatorReport {
  /** The estimate is the sum of their means. */
  terms: Sample[];
}

export interface Plan extends EstimatorReport {
  /** Predicted, at the prices of the backend; NaN if no pilot was needed. */
  cost: number;
  /** The terms to sample until the goal is met. */
  terms: Term[];
  /** In place of `terms`, one round of a fixed size. */
  fixed?: { stage: string; request: SampleRequest };
  /** For a multilevel plan, what it takes to choose finer levels if its leaps fail. */
  levelPilots?: LevelPilots;
}

/** All the pilots of a multilevel estimator. The lists are by level, and may have holes. */
export interface LevelPilots {
  /** Levels of fixed steps have a refinement factor, and adaptive ones a control parameter each. */
  scheme: { refinement: number } | { controls: readonly number[] };
  /** Levels below this one are unstable, and are passed over. */
  coarsest: number;
  /** Plain exact paths. */
  exact: Term;
  /** Plain leaping paths. */
  bases: Term[];
  /** Other ways to find the mean of those paths. */
  otherBases: Term[][];
  /** A path of the level, coupled to one of the next. */
  pairs: Term[];
  /** A path of the level, coupled to an exact one. */
  exactPairs: Term[];
}

const levelPilotsForm: StoredForm<LevelPilots> = {
  scheme: ["scheme", { refinement: "refinement", controls: "controls" }],
  coarsest: "coarsest",
  exact: ["exact", termForm],
  bases: ["bases", termForm],
  otherBases: ["otherBases", termForm],
  pairs: ["pairs", termForm],
  exactPairs: ["exactPairs", termForm],
};

export const planForm: StoredForm<Plan> = {
  estimator: "estimator",
  bias: "bias",
  array: ["array", { chains: "chains", pointSet: "pointSet", sort: "sort" }],
  plain: ["plain", termForm],
  warnings: ["warnings", warningForm],
  solution: ["solution", { value: "value", variance: "variance", error: "error", isMet: "isMet" }],
  cost: "cost",
  terms: ["terms", termForm],
  fixed: ["fixed", { stage: "stage", request: ["request", termForm] }],
  levelPilots: ["levelPilots", levelPilotsForm],
};

/** The plan of sampling these terms until the goal is met. */
export function planOf(sampler: Sampler, terms: Term[], report: EstimatorReport): Plan {
  const cost = costFor(boundedBy(sampler.goal, terms), targetsOf(sampler, terms));
  return { ...report, terms, cost };
}

export async function runPlan(sampler: Sampler, plan: Plan): Promise<EstimatorOutcome> {
  const { fixed, terms, solution } = plan;
  // The plan holds the solution. A round with nothing to draw lets a shard end as any other does.
  if (solution) return { ...plan, terms: await sampler.draw("result", []) };
  const drawing = fixed ? sampler.draw(fixed.stage, [fixed.request]) : sampleToGoal(sampler, terms);
  return { ...plan, terms: await drawing };
}
