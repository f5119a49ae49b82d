// The pieces of which the leaping kernels are put together, each with the tables that it reads.
import choose from "../../../../shaders/path/choose.wgsl";
import binomialGamma from "../../../../shaders/numerics/binomial-gamma.wgsl";
import adaptiveShader from "../../../../shaders/leaping/adaptive.wgsl";
import firingsShader from "../../../../shaders/leaping/firings.wgsl";
import inverseLength from "../../../../shaders/leaping/tau-selection/inverse-length.wgsl";
import realCountsShader from "../../../../shaders/leaping/real-counts.wgsl";
import splitShader from "../../../../shaders/leaping/split.wgsl";
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import { type Change, fixedChanges } from "../../../model/effects.js";
import { AMOUNT } from "../../../compiler/precision/bounds.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { listFunction } from "../printer/formulas/function-writer.js";
import type { Recipe } from "../method.js";
import type { ShaderTable } from "../printer/text/shader-text.js";
import type { LeapGrid } from "../../../methods/leaping/grid.js";

export type RecipePart = Partial<Recipe>;

export function assemble(effort: number, ...parts: RecipePart[]): Recipe {
  return {
    ...Object.assign({}, ...parts),
    effort,
    shaders: parts.flatMap(({ shaders = [] }) => shaders),
    settings: Object.assign({}, ...parts.map(({ settings }) => settings)),
    generate: (context) => parts.map((part) => part.generate?.(context) ?? "").join(""),
  };
}

export function changeRows(lists: readonly Change[][]): ShaderTable {
  return lists.flatMap((changes, reaction) => changes.map((change) => ({ reaction, ...change })));
}

export function firings({ reactions }: Float32Network): RecipePart {
  const changes = changeRows(reactions.map((reaction) => fixedChanges(reaction, "start")));
  const consumptions = changes
    .filter(({ amount }) => amount < 0)
    .map((row) => ({ ...row, amount: -row.amount }));
  return { shaders: [poisson, binomialGamma, firingsShader], settings: { changes, consumptions } };
}

export function onGrid(network: Float32Network, grid: LeapGrid): RecipePart {
  return assemble(0, firings(network), { shaders: [fixedStep], grid });
}

export function adaptively(network: Float32Network, epsilon: number): RecipePart {
  return assemble(0, firings(network), {
    shaders: [choose, inverseLength, adaptiveShader],
    settings: { epsilon },
  });
}

export function splitting({ reactions }: Float32Network, theta: number): RecipePart {
  return { shaders: [splitShader], settings: { theta, reactionsButOne: reactions.length - 1 } };
}

export function realCounts({ reactions }: Float32Network): RecipePart {
  const propensities = reactions.map(({ propensity }) => propensity);
  const form = { otherwise: 0, amounts: AMOUNT };
  return {
    shaders: [realCountsShader],
    hasRealCounts: true,
    generate: (context) => listFunction("propensitiesAt", propensities, context, form),
  };
}
