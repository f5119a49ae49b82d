// An estimate is a sum of the means of its terms. These types describe a term and its samples.
import type { Job } from "../../backends/contract.js";
import { networkForm, momentsForm, type StoredForm } from "../../execution/stored-form.js";
import type { Kernel } from "../../methods/kernels.js";
import { pooled, type Moments } from "../../numerics/statistics/moments.js";

/** How the replicates of one term are drawn. */
export interface TermSource {
  kernel: Kernel;
  /** For replicates of another network than the model's, such as one that joins two models. */
  variant?: Pick<Job, "network" | "parameterSets">;
  /** What a table of levels calls it, if not by its kernel. */
  kind?: string;
  /** The steps of one replicate. */
  steps: number;
  /** Those of them that solve its ODE part. */
  solverSteps?: number;
  /** For a correction or a controlled output, by entry: the square of a rare difference that its replicates may not show. */
  jumps?: number[];
  /** By entry, if known: how far rounding each rate to f32 could move the mean, over the precision of f32. */
  roundings?: number[];
  /** For weighted replicates, the typical weight of a hit. It scales the sampler's `resolutions`. */
  resolution?: number;
}

/** Independent replicates of one term. */
export interface Sample extends TermSource {
  moments: Moments;
}

/** A request for `count` replicates of a term. Their steps are given if a pilot has counted them. */
export type SampleRequest = Omit<TermSource, "steps"> & { count: number; steps?: number };

/** What a plan assumes of a term. */
export interface Forecast {
  /** Of one replicate, by entry. */
  variances: number[];
  /** Of one replicate. */
  cost: number;
  /** The fewest replicates that it may have. */
  least: number;
}

/** A term of a plan. Its moments are those of a pilot, and count towards nothing but the plan. */
export type Term = Sample & Forecast;

/** The stored form of all the types above. */
export const termForm: StoredForm<Term & SampleRequest> = {
  kernel: "kernel",
  variant: ["variant", { network: ["network", networkForm], parameterSets: "parameterSets" }],
  kind: "kind",
  steps: "steps",
  solverSteps: "solverSteps",
  jumps: "jumps",
  roundings: "roundings",
  resolution: "resolution",
  moments: ["moments", momentsForm],
  count: "count",
  variances: "variances",
  cost: "cost",
  least: "least",
};

export function joined(left: Sample, right: Sample): Sample {
  const moments = pooled([left.moments, right.moments]);
  const steps = left.steps * left.moments.count + right.steps * right.moments.count;
  return { ...left, moments, steps: steps / moments.count };
}

export interface ConfidenceInterval {
  value: number;
  standardError: number;
  /** The quantile of Student's t: the half-width in standard errors. */
  criticalValue: number;
  /** Whether any two replicates of a term differed. */
  varied: boolean;
  /** About how many replicates make up the variance, where its tail is heavy; else very many. */
  effectiveSampleSize: number;
}
