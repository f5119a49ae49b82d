// What a user must know to judge how good a leap was.
import { gridOf } from "../../methods/kernels.js";
import type { Warning } from "../../model/errors.js";
import type { RunRecord } from "../../results/types.js";
import type { Setup } from "../setup/index.js";

/** Rarer repairs than this share of the steps are counted in the result, and no more. */
const NOTABLE_SHARE = 0.01;

/** The share of exact steps from which leaping has gained nothing. */
const FRUITLESS_SHARE = 0.99;

/** By code, the message for a run, if it has that fault. */
const checks: Record<string, (run: RunRecord, setup: Setup) => string | false | undefined> = {
  "clamped-counts": ({ clamped, steps }) =>
    clamped > 0 &&
    `${clamped} of ${steps} leaps took a count below 0, and it was reset to 0. ` +
      `That adds to the bias and can break conservation; a smaller step makes it rarer.`,
  "repaired-leaps": ({ rejected, bounded, steps }) =>
    rejected + bounded > NOTABLE_SHARE * steps &&
    `${rejected + bounded} leaps, in ${steps} steps, would have taken a count below 0 and ` +
      `${bounded > 0 ? "had firings taken back" : "were drawn again"}. ` +
      `That adds to the bias; a smaller step or --epsilon makes it rarer.`,
  "seldom-leaped": ({ exactSteps, steps, method }) =>
    exactSteps > FRUITLESS_SHARE * steps &&
    `--method ${method} took ${exactSteps} of its ${steps} steps one firing at a time, since ` +
      `the counts are too small to leap. The default method is exact, and no slower here.`,
  "damped-noise": (_, { method, job }) =>
    method.dampsNoise &&
    !gridOf(job.kernel)?.downshift &&
    `--method ${method.name} damps the noise of reversible and fast reactions, so the sd of a ` +
      `species that takes part in one may be much too low.`,
};

export async function leapWarnings(setup: Setup, run: RunRecord): Promise<Warning[]> {
  if (setup.method.bias === "none" || setup.method.deterministic) return [];
  const { stabilityWarnings } = await import("../../execution/stability.js");
  const faults = Object.entries(checks).flatMap(([code, check]) => {
    const message = check(run, setup);
    return message ? [{ code, message }] : [];
  });
  return [...(await stabilityWarnings(setup.job, setup.control.signal)), ...faults];
}
