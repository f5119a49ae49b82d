// Defines `s-leap`, which joins tau-leaping's step to R-leaping's draws.
import type { MethodDefinition } from "../../definition.js";
import { adaptiveStep, leap } from "../family.js";
import { asPublished, epsilon, theta } from "../options.js";
import type { MayFallBack } from "../step-control.js";

export interface SLeapKernel extends MayFallBack {
  name: "s-leap";
  epsilon: number;
  theta: number;
}

const options = { epsilon, theta, asPublished };

export const sLeap: MethodDefinition<typeof options, SLeapKernel> = {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  name: "s-leap",
  summary: "Chooses each leap, draws its firings in all, and shares them out",
  paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
  options,
  kernel: (settings) => ({ name: "s-leap", ...settings }),
};
