// What a user must know to judge how good a leap was.
import type { Warning } from "../../model/errors.js";
import type { Setup } from "../setup/index.js";
import { gridOf } from "../../methods/kernels.js";
import type { RunRecord } from "../../results/envelope.js";

/** Rarer repairs than this share of the steps are counted in the result, and no more. */
const NOTABLE_SHARE = 0.01;

/** The share of exact steps from which leaping has gained nothing. */
const FRUITLESS_SHARE = 0.99;

function clampWarnings({ clamped, steps }: RunRecord): Warning[] {
  if (clamped === 0) return [];
  const message =
    `${clamped} of ${steps} leaps took a count below 0, and it was reset to 0. ` +
    `That adds to the bias and can break conservation; a smaller step makes it rarer.`;
  return [{ code: "clamped-counts", message }];
}

function repairWarnings({ rejected, bounded, steps }: RunRecord): Warning[] {
  if (rejected + bounded <= NOTABLE_SHARE * steps) return [];
  const repair = bounded > 0 ? "had firings taken back" : "were drawn again";
  const message =
    `${rejected + bounded} leaps, in ${steps} steps, would have taken a count below 0 and ` +
    `${repair}. That adds to the bias; a smaller step or --epsilon makes it rarer.`;
  return [{ code: "repaired-leaps", message }];
}

function fallbackWarnings({ exactSteps, steps, method }: RunRecord): Warning[] {
  if (exactSteps <= FRUITLESS_SHARE * steps) return [];
  const message =
    `--method ${method} took ${exactSteps} of its ${steps} steps one firing at a time, since ` +
    `the counts are too small to leap. The default method is exact, and no slower here.`;
  return [{ code: "seldom-leaped", message }];
}

function dampingWarnings({ method, job: { kernel } }: Setup): Warning[] {
  if (!method.dampsNoise || gridOf(kernel)?.downshift) return [];
  const message =
    `--method ${method.name} damps the noise of reversible and fast reactions, so the sd of a ` +
    `species that takes part in one may be much too low.`;
  return [{ code: "damped-noise", message }];
}

export async function leapWarnings(setup: Setup, run: RunRecord): Promise<Warning[]> {
  if (setup.method.bias === "none" || setup.method.deterministic) return [];
  const { stabilityWarnings } = await import("../../execution/stability.js");
  return [
    ...(await stabilityWarnings(setup.job, setup.control.signal)),
    ...clampWarnings(run),
    ...repairWarnings(run),
    ...fallbackWarnings(run),
    ...dampingWarnings(setup),
  ];
}
