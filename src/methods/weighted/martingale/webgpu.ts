// Puts together the WebGPU kernel of martingale control variates, and lays out its weights.
import shader from "../../../../shaders/methods/weighted/martingale.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { listFunction } from "../../../backends/webgpu/printer/formulas/function-writer.js";
import { beyondRange } from "../../../compiler/float32/refusals.js";
import { directRecipe } from "../../exact/direct/webgpu.js";
import type { PanelWeights } from "./definition.js";

const WORDS_PER_HEADER = 3;

/** No sum of products of a weight and an input comes near the end of f32. */
const LARGEST_WEIGHT = 2 ** 80;

/** A header for each panel (where its table starts, its entries and its directions), and then the tables. */
function weightWords(panels: readonly PanelWeights[]): Uint32Array {
  let start = WORDS_PER_HEADER * panels.length;
  const words = new Uint32Array(panels.reduce((sum, { table }) => sum + table.length, start + 1));
  const reals = new Float32Array(words.buffer);
  panels.forEach(({ entries, directions, table }, panel) => {
    if (table.some((weight) => Math.abs(weight) > LARGEST_WEIGHT))
      throw beyondRange("A weight of the controls");
    words.set([start, entries, directions], WORDS_PER_HEADER * panel);
    reals.set(table, start);
    start += table.length;
  });
  return words;
}

export const martingale: GpuMethod<"martingale"> = ({ controls }, recipeContext) => {
  const { source, order, signals } = recipeContext.network;
  const { inputs = [], steady = [], panels = [] } = controls ?? {};
  const direct = directRecipe(recipeContext, true);
  const keptCount = source.variables.filter(({ isKept }) => isKept).length;
  const rewritten = inputs.map((input) => signals.rewrite(input));
  return {
    shaders: [...direct.shaders, shader],
    settings: {
      ...direct.settings,
      hasMartingales: true,
      hasControls: controls !== undefined,
      order: order.map((source, reaction) => ({
        source,
        reaction,
        isSteady: Number(steady[source] ?? 0),
      })),
      firstKept: source.variables.length - keptCount,
      keptCount,
      inputCount: inputs.length,
      entryCount: panels[0]?.entries ?? 0,
    },
    generate: (context) =>
      (direct.generate?.(context) ?? "") +
      listFunction("inputsOf", rewritten, context, { otherwise: 0 }),
    table: weightWords(panels),
    effort: 2 * direct.effort,
  };
};
