// Defines the leaping levels of the adaptive multilevel method. A leap is as long as Cao's rule for
// species allows, with a control for its ε, and treats negative counts as `tau` does.
import type { KernelDefinition } from "../../definition.js";
import { steadyLockstepSupport } from "../family.js";

/** A path by `fineControl`, less one by `control`. */
export interface AdaptivePairKernel {
  name: "adaptive-pair";
  control: number;
  fineControl: number;
}

export const adaptiveLeap: KernelDefinition<{ name: "adaptive-leap"; control: number }> = {
  name: "adaptive-leap",
  paper: "Lester, Yates, Giles and Baker 2015",
  support: steadyLockstepSupport,
  cost: "leap",
  selectsSteps: true,
  level: ({ control }) => ({ leaps: null, control }),
};

export const adaptivePair: KernelDefinition<AdaptivePairKernel> = {
  name: "adaptive-pair",
  paper: "Lester, Yates, Giles and Baker 2015",
  support: steadyLockstepSupport,
  cost: "pairedLeap",
  selectsSteps: true,
  level: ({ fineControl }) => ({ leaps: null, control: fineControl }),
};
