import fixedStep from "../../../shaders/methods/fixed-step.wgsl";
import shader from "../../../shaders/methods/tau.wgsl";
import poisson from "../../../shaders/poisson.wgsl";
import type { KernelNamed } from "../../methods/kernels.js";
import type { GpuMethod } from "./method.js";

export const tau: GpuMethod<KernelNamed<"tau">> = {
  refuses: ["hasDelays"],
  recipe: ({ grid }) => ({ shaders: [poisson, fixedStep, shader], grid, effort: 10 }),
};
