import { OptionError } from "../../model/errors.js";
import type { Feature } from "../../model/features.js";
import type { LeapGrid } from "../kernels.js";
import { defineMethod } from "./entry.js";
import { positive, whole } from "./kinds.js";
import type { Settings } from "./options.js";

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

const eventsAndTime: Feature[] = ["timed-events", "state-events", "time-dependent-rates"];

export const explicitLeaps = [
  defineMethod({
    name: "tau",
    family: "explicit leap",
    summary: "Fires Poisson numbers of every reaction in fixed steps; suits large counts",
    paper: "Gillespie 2001",
    bias: "leap",
    amounts: "whole",
    options: fixedStepOptions,
    support: { cpu: [...eventsAndTime, "scheduled-events"], gpu: eventsAndTime },
    kernel: (settings, until) => ({ name: "tau", grid: fixedGrid(settings, until) }),
  }),
] as const;
