// Defines `d-leap`, tau-leaping with delayed reactions.
import type { MethodDefinition } from "../../definition.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { asPublished, epsilon, fixedGrid, fixedStepOptions } from "../options.js";
import type { MayFallBack } from "../step-control.js";

export interface DLeapKernel extends MayFallBack {
  name: "d-leap";
  epsilon: number;
  /** A fixed step, which takes the place of the choice by ε. */
  step?: number;
}

const options = { epsilon, ...fixedStepOptions, asPublished };

export const dLeap: MethodDefinition<typeof options, DLeapKernel> = {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  name: "d-leap",
  summary: "Leaps with delayed reactions, whose completions it queues in batches",
  paper: "Bayati, Chatelain and Koumoutsakos 2009",
  options,
  kernel: ({ epsilon, asPublished, ...fixed }, until) => ({
    name: "d-leap",
    epsilon,
    asPublished,
    step: (fixed.step ?? fixed.steps) && fixedGrid(fixed, until).step,
  }),
  support: { cpu: [...leapSupport.cpu, "delays"], gpu: [...leapSupport.gpu, "delays"] },
  halved: (kernel) =>
    kernel.step ? { ...kernel, step: kernel.step / 2 } : adaptiveStep.halved(kernel),
  explicitStep: ({ step }) => step,
  fewerSteps: ({ step }) => (step === undefined ? "raise --epsilon" : "take a longer --step"),
};
