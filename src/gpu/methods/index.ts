import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import { notOnGpu } from "../refusals.js";
import { array } from "./array.js";
import { direct } from "./direct.js";
import type { GpuMethod } from "./method.js";
import { exactPair, leapPair } from "./pairs.js";
import { tau } from "./tau.js";

const methods: { [Name in KernelName]?: GpuMethod<KernelNamed<Name>> } = {
  direct,
  tau,
  "leap-pair": leapPair,
  "exact-pair": exactPair,
  array,
};

export function methodOf({ name }: Kernel): GpuMethod {
  const method = methods[name];
  if (!method) throw notOnGpu(`the method "${name}"`);
  return method as GpuMethod;
}
