// The one list of all methods and kernels. The types of kernels and options follow from it, and each
// backend finds a kernel's code in the folder of its definition.
import type { GivenToAny, OptionTable } from "../options/table.js";
import { auto } from "./auto.js";
import { adaptiveLeap, adaptivePair } from "./coupled/adaptive-levels/definition.js";
import { antithetic } from "./coupled/antithetic/definition.js";
import { sharedNoise } from "./coupled/common-noise/definition.js";
import { coupledImplicit } from "./coupled/coupled-implicit/definition.js";
import { adaptiveExactPair, exactPair } from "./coupled/exact-pair/definition.js";
import { leapPair } from "./coupled/leap-pair/definition.js";
import type { KernelDefinition, MethodDefinition, NamedKernel } from "./definition.js";
import { fsp } from "./deterministic/fsp/definition.js";
import { likelihood } from "./deterministic/likelihood/definition.js";
import { lna } from "./deterministic/lna/definition.js";
import { ode } from "./deterministic/ode/definition.js";
import { compositionRejection } from "./exact/composition-rejection/definition.js";
import { direct } from "./exact/direct/definition.js";
import { erLeap } from "./exact/er-leap/definition.js";
import { firstFamily, firstReaction } from "./exact/first-reaction/definition.js";
import { logarithmicDirect } from "./exact/logarithmic-direct/definition.js";
import { modifiedNextReaction } from "./exact/modified-next-reaction/definition.js";
import { nextReaction, nextSubvolume } from "./exact/next-reaction/definition.js";
import { optimizedDirect, sortingDirect } from "./exact/optimized-direct/definition.js";
import { rejection } from "./exact/rejection/definition.js";
import { hybridLangevin, hybridTau } from "./hybrid/hybrid/definition.js";
import { partitioned } from "./hybrid/partitioned/definition.js";
import { slowScale } from "./hybrid/slow-scale/definition.js";
import { adaptiveTau } from "./leaping/adaptive-tau/definition.js";
import { dLeap } from "./leaping/d-leap/definition.js";
import { implicitSLeap } from "./leaping/implicit-s-leap/definition.js";
import { implicitTau, trapezoidalTau } from "./leaping/implicit-tau/definition.js";
import { integralTau } from "./leaping/integral-tau/definition.js";
import { kAlpha } from "./leaping/k-alpha/definition.js";
import { langevin } from "./leaping/langevin/definition.js";
import { midpointTau } from "./leaping/midpoint-tau/definition.js";
import { rLeap } from "./leaping/r-leap/definition.js";
import { remmTau } from "./leaping/remm-tau/definition.js";
import { sLeap } from "./leaping/s-leap/definition.js";
import { tau } from "./leaping/tau/definition.js";
import { array } from "./population/array/definition.js";
import { particleFilter } from "./population/particle-filter/definition.js";
import { likelihoodRatio, pathwise } from "./weighted/derivatives/definition.js";
import { martingale } from "./weighted/martingale/definition.js";
import { weighted } from "./weighted/importance-sampling/definition.js";

/** The methods in the order of `manyleap methods`, and then the kernels that only estimators build. */
export const definitions = [
  direct,
  firstReaction,
  firstFamily,
  optimizedDirect,
  sortingDirect,
  logarithmicDirect,
  nextReaction,
  modifiedNextReaction,
  compositionRejection,
  rejection,
  nextSubvolume,
  erLeap,
  tau,
  midpointTau,
  adaptiveTau,
  kAlpha,
  rLeap,
  sLeap,
  dLeap,
  langevin,
  implicitTau,
  trapezoidalTau,
  remmTau,
  integralTau,
  implicitSLeap,
  slowScale,
  partitioned,
  hybridTau,
  hybridLangevin,
  ode,
  lna,
  fsp,
  leapPair,
  exactPair,
  adaptiveLeap,
  adaptivePair,
  adaptiveExactPair,
  antithetic,
  sharedNoise,
  coupledImplicit,
  likelihoodRatio,
  pathwise,
  weighted,
  martingale,
  array,
  particleFilter,
  likelihood,
] as const;

type Listed = (typeof definitions)[number];

type KernelOf<Definition> = Definition extends KernelDefinition<infer Own> ? Own : never;

/** What one replicate of a job computes. */
export type Kernel = KernelOf<Listed>;

export type KernelNamed<Name extends Kernel["name"]> = Extract<Kernel, { name: Name }>;

/** The options that one method or another takes. */
export type MethodOptions = GivenToAny<Extract<Listed, { options: OptionTable }>>;

export type Method = MethodDefinition<OptionTable, Kernel>;

const all = definitions as readonly KernelDefinition<Kernel>[];

export const catalogue = all.filter((each): each is Method => "family" in each);

/** Any other name than a method's is `auto`. */
export function methodNamed(name: string): Method {
  return catalogue.find((method) => method.name === name) ?? (auto as Method);
}

const byKernelName = new Map(all.map((each) => [each.kernelName ?? each.name, each]));

export function definitionOf({ name }: NamedKernel): KernelDefinition<Kernel> {
  return byKernelName.get(name) as KernelDefinition<Kernel>;
}
