// Chooses how to sample a condition: by plain paths where it is common, and else by weighted ones.
import type { WeightedKernel } from "../../methods/estimator-kernels.js";
import { OptionError, RefusalError, type Warning } from "../../model/errors.js";
import type { Expression } from "../../model/expression.js";
import { reactionsNamed } from "../../model/reaction-names.js";
import type { Sampler } from "../estimators/sampler.js";
import { ELITE_SHARE, LARGEST_BIAS } from "./trial.js";
import { binsFor, Tuner } from "./tuning.js";

export const weighings = [
  "auto",
  "monte-carlo",
  "weighted",
  "doubly-weighted",
  "state-dependent",
] as const;

export interface Wish {
  estimator: (typeof weighings)[number];
  bias: Readonly<Record<string, number>> | undefined;
  margin: Expression;
}

/** Without a kernel, plain paths are to be used. */
export interface Weighing {
  kernel?: WeightedKernel;
  warnings?: Warning[];
}

/** A share of hits that the small pilot cannot be far wrong about. */
const PLAINLY_COMMON = 0.1;
/** A round of tuning holds two numbers for each reaction and path. */
const MOST_TUNED_REACTIONS = 1000;
const LEAST_BINS = 4;

export function nameOf({ isDouble, biases }: WeightedKernel): Wish["estimator"] {
  if (biases[0]?.length > 1) return "state-dependent";
  return isDouble ? "doubly-weighted" : "weighted";
}

function untuned(reason: string): Weighing {
  const message = `Plain paths were used, since no biases could be tuned: ${reason}.`;
  return { warnings: [{ code: "untuned", message }] };
}

function givenBiases({ job: { network } }: Sampler, bias: NonNullable<Wish["bias"]>): number[][] {
  const biases = network.reactions.map(() => [1]);
  for (const [name, value] of Object.entries(bias)) {
    if (!(value >= 1 / LARGEST_BIAS && value <= LARGEST_BIAS)) {
      throw new OptionError(`The --bias of "${name}" must lie from 1e-12 to 1e12, not ${value}.`);
    }
    for (const reaction of reactionsNamed(network, [name], "--bias")) biases[reaction] = [value];
  }
  return biases;
}

export async function weigh(
  sampler: Sampler,
  { estimator, bias, margin }: Wish,
): Promise<Weighing> {
  if (estimator === "monte-carlo") return {};
  const { length } = sampler.job.network.reactions;
  const biases = givenBiases(sampler, bias ?? {});
  const start: WeightedKernel = { name: "weighted", isDouble: estimator !== "weighted", biases };
  if (bias) return { kernel: start };
  const mayVary = sampler.session.backend === "cpu" && binsFor(length) >= LEAST_BINS;
  if (estimator === "state-dependent" && !mayVary) {
    throw new RefusalError(
      `State-dependent biases cannot be tuned for ${length} reactions. Use --estimator auto.`,
    );
  }

  const { moments, steps } = await sampler.plainPilot();
  if (estimator === "auto" && Number(moments.mean.at(-1)) >= PLAINLY_COMMON) return {};
  if (length === 0 || length > MOST_TUNED_REACTIONS) {
    return untuned(`the model has ${length} reactions. Give them with --bias`);
  }
  const tuner = new Tuner(sampler, steps);
  const first = await tuner.trial({ ...start, margin });
  if (!first) return untuned("--budget is too small");
  if (estimator === "auto" && first.hitShare >= ELITE_SHARE) return {};
  const constant = await tuner.climb(first);
  if (!constant) return untuned("the paths stopped coming nearer, so it may be out of reach");

  const triesBins = estimator === "state-dependent" || (estimator === "auto" && mayVary);
  const binned = triesBins ? await tuner.refine(constant) : constant;
  const best = estimator === "auto" && binned.worth < constant.worth ? constant : binned;
  return { kernel: { ...best.kernel, margin: undefined } };
}
