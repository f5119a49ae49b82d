// The warnings about the means that a study reports. Each kind is given once, with one example.
import type { Warning } from "../../model/errors.js";
import { significant } from "../../model/wording.js";
import type { ReviewedInterval } from "./review.js";

export interface ReportedMean extends ReviewedInterval {
  /** The name of the observable. */
  name: string;
  /** In words, such as `"M" at time 3`. */
  subject: string;
  /** The rest of a sentence on why it missed its tolerance, if it did. */
  shortfall?: string;
  /** Its variance rests on a few pairs of paths that differed. */
  hasFewDifferences?: boolean;
}

export function subjectOf(name: string, time: number): string {
  return `"${name}" at time ${time}`;
}

/** By code, the message for a mean, if it has that fault. */
const checks: Record<string, (mean: ReportedMean) => string | false | undefined> = {
  "f32-rounding": ({ subject, caveats }) =>
    caveats.f32Rounding &&
    `The interval of ${subject} is mostly the rounding of 32-bit rates. ` +
      `Use --backend cpu for more than seven digits.`,
  "few-differences": ({ subject, hasFewDifferences }) =>
    hasFewDifferences &&
    `The interval of ${subject} rests on a few samples, and is unreliable. Raise --paths or --delta.`,
  "heavy-tail": ({ subject, caveats, hasFewDifferences }) =>
    caveats.heavyTail &&
    !hasFewDifferences &&
    `A few paths make up the variance of ${subject}, and rarer ones may lie far beyond them. ` +
      `Do not trust its error; take more paths.`,
  "not-converged": ({ subject, shortfall }) =>
    shortfall && `The tolerance was not met for ${subject}${shortfall}`,
  "rare-reaction": ({ subject, caveats: { rareReaction: rare } }) =>
    rare &&
    `${rare.subject} on about one path in ${significant(1 / rare.chance, 1)}, and then ` +
      `moves ${subject} far. The paths drawn hold too few such ${rare.isThreshold ? "crossings" : "firings"}, so do not trust its ` +
      `error. It takes about ${rare.pathsNeeded.toExponential(0)} plain paths (--paths).`,
  "missed-mean": ({ subject, caveats: { missedMean, noVariation, rareReaction } }) =>
    missedMean !== undefined &&
    !noVariation &&
    !rareReaction &&
    `This network is linear, so --method ode gives the mean of ${subject} exactly: ` +
      `${significant(missedMean, 4)}. Paths too rare for the sample make up the difference, so do ` +
      `not trust the sample's mean or its error.`,
  "no-variation": ({ subject, value, caveats: { noVariation, rareReaction } }) => {
    if (!noVariation || rareReaction) return undefined;
    const { byRateEquations: other } = noVariation;
    return (
      `Every path gave ${significant(value, 6)} for ${subject}` +
      (other === undefined ? "" : `, though the rate equations give ${significant(other, 3)}`) +
      `. Rarer paths could differ by any amount, so do not trust its error.`
    );
  },
};

export function meanWarnings(means: readonly ReportedMean[]): Warning[] {
  const defined = means.filter(({ value }) => Number.isFinite(value));
  const undefinedNames = means.flatMap(({ name, value }) => (Number.isFinite(value) ? [] : name));
  const caveats = Object.entries(checks).flatMap(([code, check]) => {
    const example = defined.findLast(check);
    return example ? [{ code, message: check(example) as string }] : [];
  });
  return [...caveats, ...undefinedValueWarnings(undefinedNames)];
}

/** `names` are the observables with a mean that is not a number. */
export function undefinedValueWarnings(names: readonly string[]): Warning[] {
  return [...new Set(names)].map((name) => ({
    code: "undefined-observable",
    message:
      `"${name}" is undefined or infinite on some paths, so it has no mean there. ` +
      `Guard its formula, for example with piecewise.`,
  }));
}
