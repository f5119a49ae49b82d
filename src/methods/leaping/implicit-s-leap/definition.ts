// Defines `implicit-s-leap`, S-leaping that turns implicit where the network is stiff.
import type { MethodDefinition } from "../../definition.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { asPublished, epsilon, theta } from "../options.js";
import type { MayFallBack } from "../step-control.js";

export interface ImplicitSLeapKernel extends MayFallBack {
  name: "implicit-s-leap";
  epsilon: number;
  theta: number;
}

const options = { epsilon, theta, asPublished };

export const implicitSLeap: MethodDefinition<typeof options, ImplicitSLeapKernel> = {
  ...leap,
  ...adaptiveStep,
  family: "stiff leap",
  name: "implicit-s-leap",
  summary: "Chooses each leap, and takes it implicitly where fast pairs are in balance",
  paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
  options,
  dampsNoise: true,
  kernel: (settings) => ({ name: "implicit-s-leap", ...settings }),
  support: { cpu: leapSupport.cpu },
};
