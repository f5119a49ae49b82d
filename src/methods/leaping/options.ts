// The options that several leaping methods share.
import { OptionError } from "../../model/errors.js";
import { flag, fraction, numberWhere, oneOf, positive, whole } from "../../options/kinds.js";
import type { Settings } from "../../options/table.js";
import type { LeapGrid } from "./grid.js";
import { DEFAULT_EPSILON, type StepControl, type TauRule, tauRules } from "./step-control.js";

export const fixedStepOptions = {
  step: { placeholder: "H", help: "the length of a leap", kind: positive },
  steps: { placeholder: "N", help: "the number of leaps, in place of --step", kind: whole(1) },
};

export function fixedGrid(
  { step, steps }: Settings<typeof fixedStepOptions>,
  until: number,
): LeapGrid {
  if (step !== undefined && steps !== undefined) {
    throw new OptionError("--step and --steps both set the length of a leap. Give one of them.");
  }
  if (step !== undefined) return { step, subdivision: 1 };
  if (steps !== undefined) return { step: until / steps, subdivision: 1 };
  throw new OptionError("A fixed-step method needs --step H or --steps N.");
}

export const epsilon = {
  placeholder: "E",
  help: "the share by which a rate may change in a leap",
  kind: fraction,
  fallback: DEFAULT_EPSILON,
};

export const asPublished = {
  help: "leap wherever the paper does, even where exact steps would be faster",
  kind: flag,
};

export const stepControlOptions = {
  epsilon,
  asPublished,
  tauRule: {
    placeholder: "NAME",
    help: `what a leap's length is to bound: ${tauRules.join(", ")}`,
    kind: oneOf(tauRules),
    fallback: "species" as const,
  },
};

export function stepControl(
  { epsilon, tauRule, asPublished }: Settings<typeof stepControlOptions>,
  allowed: readonly TauRule[] = tauRules,
): StepControl {
  if (allowed.includes(tauRule)) return { epsilon, rule: tauRule, asPublished };
  throw new OptionError(`This method has no --tau-rule ${tauRule}. Use ${allowed.join(" or ")}.`);
}

export const midpoint = { help: "take the rates half way through each leap", kind: flag };

export const theta = {
  placeholder: "SHARE",
  help: "how far a leap may risk using a species up: 0 is never",
  kind: numberWhere("a number from 0 to 1", (value) => value >= 0 && value <= 1),
  fallback: 0.1,
};

export type GroupOrder = "parallel" | "sequential";

export const groupOptions = {
  ...fixedStepOptions,
  order: {
    placeholder: "NAME",
    help: "parallel, or sequential: each group of reactions starts from what the last one left",
    kind: oneOf(["parallel", "sequential"]),
    fallback: "parallel" as const,
  },
};
