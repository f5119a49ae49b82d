import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import type { JavaScriptMethod } from "./method.js";
import { adaptiveTau } from "../../methods/leaping/adaptive-tau/javascript.js";
import { adaptiveLeap, adaptivePair } from "../../methods/coupled/adaptive-levels/javascript.js";
import { antithetic } from "../../methods/coupled/antithetic/javascript.js";
import { array } from "../../methods/population/array/javascript.js";
import { coupledImplicit } from "../../methods/coupled/coupled-implicit/javascript.js";
import { likelihoodRatio, pathwise } from "../../methods/weighted/derivatives/javascript.js";
import { compositionRejection } from "../../methods/exact/composition-rejection/javascript.js";
import { dLeap } from "../../methods/leaping/d-leap/javascript.js";
import { direct } from "../../methods/exact/direct/javascript.js";
import { erLeap } from "../../methods/exact/er-leap/javascript.js";
import { adaptiveExactPair, exactPair } from "../../methods/coupled/exact-pair/javascript.js";
import { firstFamily, firstReaction } from "../../methods/exact/first-reaction/javascript.js";
import { fsp } from "../../methods/deterministic/fsp/javascript.js";
import { hybrid } from "../../methods/hybrid/hybrid/javascript.js";
import { implicitSLeap } from "../../methods/leaping/implicit-s-leap/javascript.js";
import { implicitTau } from "../../methods/leaping/implicit-tau/javascript.js";
import { integralTau } from "../../methods/leaping/integral-tau/javascript.js";
import { kAlpha } from "../../methods/leaping/k-alpha/javascript.js";
import { langevin } from "../../methods/leaping/langevin/javascript.js";
import { leapPair } from "../../methods/coupled/leap-pair/javascript.js";
import { lna } from "../../methods/deterministic/lna/javascript.js";
import { logarithmicDirect } from "../../methods/exact/logarithmic-direct/javascript.js";
import { likelihood } from "../../methods/deterministic/likelihood/javascript.js";
import { midpointTau } from "../../methods/leaping/midpoint-tau/javascript.js";
import { modifiedNextReaction } from "../../methods/exact/modified-next-reaction/javascript.js";
import { nextReaction, nextSubvolume } from "../../methods/exact/next-reaction/javascript.js";
import { ode } from "../../methods/deterministic/ode/javascript.js";
import { optimizedDirect, sortingDirect } from "../../methods/exact/optimized-direct/javascript.js";
import { particleFilterBy } from "../../methods/population/particle-filter/javascript.js";
import { partitioned } from "../../methods/hybrid/partitioned/javascript.js";
import { rLeap } from "../../methods/leaping/r-leap/javascript.js";
import { rejection } from "../../methods/exact/rejection/javascript.js";
import { remmTau } from "../../methods/leaping/remm-tau/javascript.js";
import { sLeap } from "../../methods/leaping/s-leap/javascript.js";
import { sharedNoise } from "../../methods/coupled/common-noise/javascript.js";
import { slowScale } from "../../methods/hybrid/slow-scale/javascript.js";
import { tau } from "../../methods/leaping/tau/javascript.js";
import { weighted } from "../../methods/weighted/importance-sampling/javascript.js";

const methods: { [Name in KernelName]: JavaScriptMethod<KernelNamed<Name>> } = {
  direct,
  "next-reaction": nextReaction,
  "modified-next-reaction": modifiedNextReaction,
  "first-reaction": firstReaction,
  "first-family": firstFamily,
  "optimized-direct": optimizedDirect,
  "sorting-direct": sortingDirect,
  "logarithmic-direct": logarithmicDirect,
  "composition-rejection": compositionRejection,
  rejection,
  "next-subvolume": nextSubvolume,
  "er-leap": erLeap,
  tau,
  "shared-noise": sharedNoise,
  "coupled-implicit": coupledImplicit,
  "likelihood-ratio": likelihoodRatio,
  pathwise,
  likelihood,
  "particle-filter": particleFilterBy(methodOf),
  "midpoint-tau": midpointTau,
  langevin,
  "adaptive-tau": adaptiveTau,
  "k-alpha": kAlpha,
  "r-leap": rLeap,
  "s-leap": sLeap,
  "d-leap": dLeap,
  "implicit-s-leap": implicitSLeap,
  "implicit-tau": implicitTau,
  "remm-tau": remmTau,
  "integral-tau": integralTau,
  partitioned,
  hybrid,
  "slow-scale": slowScale,
  ode,
  lna,
  fsp,
  "leap-pair": leapPair,
  "exact-pair": exactPair,
  array,
  "adaptive-leap": adaptiveLeap,
  "adaptive-pair": adaptivePair,
  "adaptive-exact-pair": adaptiveExactPair,
  antithetic,
  weighted,
};

export function methodOf(kernel: Kernel): JavaScriptMethod {
  return methods[kernel.name];
}
