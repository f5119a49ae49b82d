import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import { notOnGpu } from "../refusals.js";
import { antithetic } from "./antithetic.js";
import { array } from "./array.js";
import { direct } from "./direct.js";
import { adaptiveTau, dLeap, langevin, midpointTau, rLeap, sLeap, tau } from "./explicit-leaps.js";
import type { GpuMethod } from "./method.js";
import { hybrid, partitioned } from "./mixed.js";
import { adaptiveExactPair, adaptiveLeap, adaptivePair, exactPair, leapPair } from "./pairs.js";
import { particleFilterBy } from "./particle-filter.js";
import { likelihoodRatio, pathwise, sharedNoise } from "./sensitivities.js";
import { implicitTau, integralTau, remmTau } from "./stiff-leaps.js";
import { weighted } from "./weighted.js";

const methods: { [Name in KernelName]?: GpuMethod<KernelNamed<Name>> } = {
  direct,
  tau,
  "shared-noise": sharedNoise,
  "likelihood-ratio": likelihoodRatio,
  pathwise,
  "particle-filter": particleFilterBy(methodOf),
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
  "adaptive-leap": adaptiveLeap,
  "adaptive-pair": adaptivePair,
  "adaptive-exact-pair": adaptiveExactPair,
  antithetic,
  weighted,
};

export function methodOf({ name }: Kernel): GpuMethod {
  const method = methods[name];
  if (!method) throw notOnGpu(`the method "${name}"`);
  return method as GpuMethod;
}
