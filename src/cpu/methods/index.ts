import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import type { Method } from "../method.js";
import { adaptiveTau } from "./adaptive-tau.js";
import { adaptiveLeap, adaptivePair } from "./adaptive-levels.js";
import { antithetic } from "./antithetic.js";
import { array } from "./array.js";
import { coupledImplicit } from "./coupled-implicit.js";
import { likelihoodRatio, pathwise } from "./derivatives.js";
import { compositionRejection } from "./composition-rejection.js";
import { dLeap } from "./d-leap.js";
import { direct } from "./direct.js";
import { erLeap } from "./er-leap.js";
import { adaptiveExactPair, exactPair } from "./exact-pair.js";
import { firstFamily, firstReaction } from "./first-reaction.js";
import { fsp } from "./fsp.js";
import { hybrid } from "./hybrid.js";
import { implicitSLeap } from "./implicit-s-leap.js";
import { implicitTau } from "./implicit-tau.js";
import { integralTau } from "./integral-tau.js";
import { kAlpha } from "./k-alpha.js";
import { langevin } from "./langevin.js";
import { leapPair } from "./leap-pair.js";
import { lna } from "./lna.js";
import { logarithmicDirect } from "./logarithmic-direct.js";
import { likelihood } from "./likelihood.js";
import { midpointTau } from "./midpoint-tau.js";
import { modifiedNextReaction } from "./modified-next-reaction.js";
import { nextReaction, nextSubvolume } from "./next-reaction.js";
import { ode } from "./ode.js";
import { optimizedDirect, sortingDirect } from "./ordered-direct.js";
import { particleFilterBy } from "./particle-filter.js";
import { partitioned } from "./partitioned.js";
import { rLeap } from "./r-leap.js";
import { rejection } from "./rejection.js";
import { remmTau } from "./remm-tau.js";
import { sLeap } from "./s-leap.js";
import { sharedNoise } from "./shared-noise.js";
import { slowScale } from "./slow-scale.js";
import { tau } from "./tau.js";
import { weighted } from "./weighted.js";

const methods: { [Name in KernelName]: Method<KernelNamed<Name>> } = {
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

export function methodOf(kernel: Kernel): Method {
  return methods[kernel.name];
}
