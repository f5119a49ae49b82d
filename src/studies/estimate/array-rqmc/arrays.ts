// What the estimators that use arrays have in common: their options, and how large an array to take.
import type { ArrayKernel } from "../../../methods/population/array/definition.js";
import { pointSetNames } from "../../../numerics/qmc/point-set.js";
import { MOST_POINT_BITS } from "../../../numerics/qmc/sobol.js";
import { whole } from "../../../options/kinds.js";
import type { ArraySetting } from "../../../results/types.js";
import { termOf } from "../../sampling/allocation.js";
import type { Term } from "../../sampling/sample.js";
import type { Sampler } from "../../sampling/sampler.js";
import { choiceOption } from "../../setup/options.js";
import { sortOption, sortText } from "./sorts.js";

export const MOST_CHAINS = 2 ** MOST_POINT_BITS;

/** A plan keeps an array's counts within this many, which any adapter can hold. */
const MOST_PLANNED_COUNTS = 2 ** 24;

export const PILOT_CHAINS = 256;
export const PILOT_ARRAYS = 16;

export const arrayOptions = {
  replications: {
    placeholder: "M",
    help: "how many independent arrays; with --tolerance, the fewest",
    kind: whole(2),
    fallback: 16,
  },
  pointSet: choiceOption(pointSetNames, "sobol"),
  sort: sortOption,
};

export type ArrayTerm = Term & { kernel: ArrayKernel };

/** `plain` is the pilot of plain paths with the same leaps. */
export async function pilotArrays(
  sampler: Sampler,
  kernel: ArrayKernel,
  plain: Term,
): Promise<ArrayTerm> {
  const order = { kernel, steps: plain.steps * kernel.chains, count: PILOT_ARRAYS };
  return { ...termOf(sampler, await sampler.pilot(order)), kernel };
}

/**
 * Predicts the term with arrays of another size. Its variance falls as a power of the size. The
 * power is a little below the one seen between a plain path and the pilot's arrays, since the gain
 * levels off.
 */
function resized(pilot: ArrayTerm, plain: Term, chains: number): ArrayTerm {
  const growth = chains / pilot.kernel.chains;
  const variances = pilot.variances.map((variance, entry) => {
    const seen = Math.log(plain.variances[entry] / variance) / Math.log(pilot.kernel.chains);
    const power = 1 + Math.max(0, Math.min(0.7, 0.9 * (seen - 1) || 0));
    return variance / growth ** (growth > 1 ? power : power + 0.2);
  });
  const [steps, cost] = [pilot.steps * growth, pilot.cost * growth];
  return { ...pilot, kernel: { ...pilot.kernel, chains }, steps, cost, variances };
}

/**
 * Predicts the term for each power of two from `least` up of which the budget allows `arrays`
 * arrays, and for `least` in any case.
 */
export function forecastsBySize(
  sampler: Sampler,
  pilot: ArrayTerm,
  { least, arrays, plain }: { least: number; arrays: number; plain: Term },
): ArrayTerm[] {
  const { species, observables } = sampler.job.network;
  const most = Math.min(
    MOST_CHAINS,
    MOST_PLANNED_COUNTS / Math.max(species.length, observables.length),
    sampler.budgetLeft / (2 * arrays * plain.steps),
  );
  const sizes = [least];
  for (let size = 2 * least; size <= most; size *= 2) sizes.push(size);
  return sizes.map((chains) => {
    const term = resized(pilot, plain, chains);
    return { ...term, least: Math.max(arrays, sampler.filling(term)) };
  });
}

/**
 * The size of a further pilot, where the plan's arrays are too much larger than those of the last
 * for it to tell their variance. It costs a small part of the run.
 */
export function closerPilotSize(pilot: ArrayKernel, planned: ArrayKernel): number | undefined {
  if (planned.chains < 32 * pilot.chains) return undefined;
  return Math.min(planned.chains / 16, 16 * pilot.chains);
}

export function settingOf(sampler: Sampler, { chains, pointSet, sort }: ArrayKernel): ArraySetting {
  return { chains, pointSet, sort: sortText(sort, sampler.job.network) };
}
