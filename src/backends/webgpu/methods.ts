// Finds the WebGPU code of a kernel, and refuses a network that its definition does not support.
import { notOnGpu } from "./refusals.js";
import type { GpuMethod, Recipe, Traits } from "./method.js";
import type { Float32Network } from "../../compiler/float32/network.js";
import type { NamedKernel } from "../../methods/definition.js";
import { implementationIn } from "../../methods/implementations.js";
import { type Kernel, supportOf, unsupported } from "../../methods/kernels.js";
import { float32Features } from "../float32-features.js";
import type { Job } from "../contract.js";

const files = import.meta.glob("../../methods/*/*/webgpu.ts", { eager: true });

export function methodOf(kernel: NamedKernel): GpuMethod | undefined {
  return implementationIn<GpuMethod>(files, kernel);
}

/** The kernel's code, if it may run this network. */
export function supportedMethod(kernel: Kernel, network: Float32Network): GpuMethod {
  const method = methodOf(kernel);
  if (!method || !supportOf(kernel).gpu) throw notOnGpu(`the method "${kernel.name}"`);
  const lacking = unsupported(kernel, "gpu", float32Features(network));
  if (lacking) throw notOnGpu(`"${kernel.name}" with ${lacking.words}`);
  return method;
}

export function recipeFor(job: Job, traits: Traits, network: Float32Network): Recipe {
  const recipeOf = (kernel: Kernel): Recipe =>
    supportedMethod(kernel, network)(kernel, { job, network, traits, recipeOf });
  return recipeOf(job.kernel);
}
