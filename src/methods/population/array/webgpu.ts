// Puts together the WebGPU kernel of an array of chains.
import chainState from "../../../../shaders/methods/population/array/chain-state.wgsl";
import driver from "../../../../shaders/methods/population/array/driver.wgsl";
import keys from "../../../../shaders/methods/population/array/keys.wgsl";
import points from "../../../../shaders/methods/population/array/points.wgsl";
import ranks from "../../../../shaders/methods/population/array/ranks.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import { assemble, firings, realCounts } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import type { ShaderTable } from "../../../backends/webgpu/printer/text/shader-text.js";
import { notOnGpu } from "../../../backends/webgpu/refusals.js";
import { sobolNumbers } from "../../../numerics/qmc/point-set.js";
import { arrayPlanOf } from "./plan.js";

/** The vectors of four that a uniform needs for `count` numbers. */
export function quadsFor(count: number): number {
  return Math.max(1, Math.ceil(count / 4));
}

/** A uniform holds a term for each species, and may have 64 KiB. */
const MOST_SPECIES = 3000;

const MOST_WRITTEN_DIMENSIONS = 12;

function directionRows(firstDimension: number, reactions: number): ShaderTable {
  return Array.from({ length: reactions }).flatMap((_, reaction) =>
    Array.from(sobolNumbers(firstDimension + reactions - 1 - reaction), (number, at) => {
      return { reaction, bit: 2 ** at, number };
    }),
  );
}

export const array: GpuMethod<"array"> = (kernel, { job, network }) => {
  const { species, reactions } = job.network;
  if (job.replicatesPerSet !== undefined) throw notOnGpu("arrays with parameters of their own");
  if (species.length > MOST_SPECIES) throw notOnGpu(`arrays of over ${MOST_SPECIES} species`);
  const { form, axes, levels, firstDimension, pointOfRank } = arrayPlanOf(job, kernel);
  const hasWrittenPoints =
    kernel.pointSet === "sobol" && levels.length > 0 && reactions.length <= MOST_WRITTEN_DIMENSIONS;
  const leaps =
    kernel.leap === "langevin" ? [firings(network), realCounts(network)] : [{ shaders: [poisson] }];
  return assemble(20, ...leaps, {
    driver,
    shaders: [chainState, ranks, points, keys],
    settings: {
      isSobol: kernel.pointSet === "sobol",
      isFolded: kernel.pointSet === "lattice-baker",
      isByScore: form === "score",
      isByBatch: form === "batch",
      hasPointOrder: pointOfRank !== undefined,
      hasWrittenPoints,
      directionNumbers: hasWrittenPoints ? directionRows(firstDimension, reactions.length) : [],
      // At best the variance falls with the square of the number of chains.
      varianceReduction: kernel.chains,
      axisCount: axes.length,
      levelQuads: quadsFor(levels.length),
      reactionQuads: quadsFor(reactions.length),
    },
    generate: () => (axes.length > 0 ? `const AXES = array(${axes.join(", ")});\n` : ""),
    grid: kernel.grid,
  });
};
