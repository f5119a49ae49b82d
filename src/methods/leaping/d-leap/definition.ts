// Defines `d-leap`, tau-leaping with delayed reactions.
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { asPublished, epsilon, fixedGrid, fixedStepOptions } from "../options.js";

export const dLeap = defineMethod("d-leap", {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  summary: "Leaps with delayed reactions, whose completions it queues in batches",
  paper: "Bayati, Chatelain and Koumoutsakos 2009",
  options: { epsilon, ...fixedStepOptions, asPublished },
  kernel: ({ epsilon, asPublished, ...fixed }, until) => ({
    epsilon,
    asPublished,
    /** A fixed step, which takes the place of the choice by ε. */
    step: (fixed.step ?? fixed.steps) && fixedGrid(fixed, until).step,
  }),
  support: { cpu: [...leapSupport.cpu, "delays"], gpu: [...leapSupport.gpu, "delays"] },
  halved: (kernel) =>
    kernel.step ? { ...kernel, step: kernel.step / 2 } : adaptiveStep.halved(kernel),
  explicitStep: ({ step }) => step,
  fewerSteps: ({ step }) => (step === undefined ? "raise --epsilon" : "take a longer --step"),
});
