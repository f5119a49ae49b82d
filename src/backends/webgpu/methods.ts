import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import { notOnGpu } from "./refusals.js";
import { antithetic } from "../../methods/coupled/antithetic/webgpu.js";
import { array } from "../../methods/population/array/webgpu.js";
import { direct } from "../../methods/exact/direct/webgpu.js";
import {
  adaptiveTau,
  dLeap,
  langevin,
  midpointTau,
  rLeap,
  sLeap,
  tau,
} from "../../methods/leaping/explicit-webgpu.js";
import type { GpuMethod } from "./method.js";
import { hybrid, partitioned } from "../../methods/hybrid/webgpu.js";
import {
  adaptiveExactPair,
  adaptiveLeap,
  adaptivePair,
  exactPair,
  leapPair,
} from "../../methods/coupled/pairs-webgpu.js";
import { particleFilterBy } from "../../methods/population/particle-filter/webgpu.js";
import {
  likelihoodRatio,
  pathwise,
  sharedNoise,
} from "../../methods/coupled/sensitivities-webgpu.js";
import { implicitTau, integralTau, remmTau } from "../../methods/leaping/stiff-webgpu.js";
import { weighted } from "../../methods/weighted/importance-sampling/webgpu.js";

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
