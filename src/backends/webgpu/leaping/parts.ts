// The pieces of which the leaping kernels are put together, each with the tables that it reads.
import choose from "../../../../shaders/path/choose.wgsl";
import counting from "../../../../shaders/readback/counting.wgsl";
import adaptiveShader from "../../../../shaders/leaping/adaptive.wgsl";
import firingsShader from "../../../../shaders/leaping/firings.wgsl";
import pace from "../../../../shaders/leaping/pace.wgsl";
import realCountsShader from "../../../../shaders/leaping/real-counts.wgsl";
import splitShader from "../../../../shaders/leaping/split.wgsl";
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import { type Change, fixedChanges } from "../../../model/effects.js";
import { AMOUNT } from "../../../compiler/precision/bounds.js";
import type { DeviceNetwork } from "../../../compiler/float32/network.js";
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

export function firings({ reactions }: DeviceNetwork): RecipePart {
  const changes = changeRows(reactions.map((reaction) => fixedChanges(reaction, "start")));
  const consumptions = changes
    .filter(({ amount }) => amount < 0)
    .map((row) => ({ ...row, amount: -row.amount }));
  return { shaders: [poisson, counting, firingsShader], settings: { changes, consumptions } };
}

export function onGrid(network: DeviceNetwork, grid: LeapGrid): RecipePart {
  return assemble(0, firings(network), { shaders: [fixedStep], grid });
}

export function adaptively(network: DeviceNetwork, epsilon: number): RecipePart {
  return assemble(0, firings(network), {
    shaders: [choose, pace, adaptiveShader],
    settings: { epsilon },
  });
}

export function splitting({ reactions }: DeviceNetwork, theta: number): RecipePart {
  return { shaders: [splitShader], settings: { theta, reactionsButOne: reactions.length - 1 } };
}

export function realCounts({ reactions }: DeviceNetwork): RecipePart {
  const propensities = reactions.map(({ propensity }) => propensity);
  const form = { otherwise: 0, amounts: AMOUNT };
  return {
    shaders: [realCountsShader],
    hasRealCounts: true,
    generate: (context) => listFunction("propensitiesAt", propensities, context, form),
  };
}
