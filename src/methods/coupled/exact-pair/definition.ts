// Defines the kernels of the last multilevel correction, which removes the leaps' bias.
import { compiledModel } from "../../../compiler/compiled-model.js";
import { nodesOf } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import type { KernelDefinition } from "../../definition.js";
import type { LeapGrid } from "../../leaping/grid.js";
import { steadyLockstepSupport } from "../family.js";

/** An exact path, less a path of adaptive leaps with `control` for their ε. */
export interface AdaptiveExactPairKernel {
  name: "adaptive-exact-pair";
  control: number;
}

/** Past this many nodes in the laws, it costs less to update only the rates that a firing changes. */
const MOST_NODES = 250;

export function unrollsPair(network: Network): boolean {
  const { length } = network.reactions;
  if (length === 0 || length > MOST_NODES) return false;
  const { dynamics, changes, traits } = compiledModel(network);
  const size = nodesOf(dynamics.propensities).length + new Set(changes.items).size;
  return size <= MOST_NODES && !traits.some(Boolean);
}

const withExactPath = {
  support: steadyLockstepSupport,
  cost: "pairedEvent",
  unrollsPair,
  fewerSteps: () => "estimate from the paths of a leaping method, with --estimator monte-carlo",
} as const;

/** An exact path, less a tau path on `grid`. */
export const exactPair: KernelDefinition<{ name: "exact-pair"; grid: LeapGrid }> = {
  name: "exact-pair",
  paper: "Anderson and Higham 2012",
  ...withExactPath,
  grid: ({ grid }) => grid,
};

export const adaptiveExactPair: KernelDefinition<AdaptiveExactPairKernel> = {
  name: "adaptive-exact-pair",
  paper: "Lester, Yates, Giles and Baker 2015",
  ...withExactPath,
  level: ({ control }) => ({ leaps: null, control }),
};
