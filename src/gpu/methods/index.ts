import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import { notOnGpu } from "../refusals.js";
import { array } from "./array.js";
import { direct } from "./direct.js";
import { adaptiveTau, dLeap, langevin, midpointTau, rLeap, sLeap, tau } from "./explicit-leaps.js";
import type { GpuMethod } from "./method.js";
import { hybrid, partitioned } from "./mixed.js";
import { exactPair, leapPair } from "./pairs.js";
import { implicitTau, integralTau, remmTau } from "./stiff-leaps.js";

const methods: { [Name in KernelName]?: GpuMethod<KernelNamed<Name>> } = {
  direct,
  tau,
  "midpoint-tau": midpointTau,
  langevin,
  "adaptive-tau": adaptiveTau,
  "r-leap": rLeap,
  "s-leap": sLeap,
  "d-leap": dLeap,
  "implicit-tau": implicitTau,
  "remm-tau": remmTau,
  "integral-tau": integralTau,
  partitioned,
  hybrid,
  "leap-pair": leapPair,
  "exact-pair": exactPair,
  array,
};

export function methodOf({ name }: Kernel): GpuMethod {
  const method = methods[name];
  if (!method) throw notOnGpu(`the method "${name}"`);
  return method as GpuMethod;
}
