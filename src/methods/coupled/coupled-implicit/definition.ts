// Defines the kernel of a finite difference between two coupled paths of implicit leaps.
import type { KernelDefinition } from "../../definition.js";
import { adaptiveStep, leapSupport } from "../../leaping/family.js";

/** For a network that holds a model twice (Morshed, Ingalls and Ilie 2018). */
export const coupledImplicit: KernelDefinition<{ name: "coupled-implicit"; epsilon: number }> = {
  name: "coupled-implicit",
  paper: "Morshed, Ingalls and Ilie 2018",
  ...adaptiveStep,
  support: { cpu: leapSupport.cpu },
};
