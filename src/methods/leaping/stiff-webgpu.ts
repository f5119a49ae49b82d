import implicitShader from "../../../shaders/methods/leaping/implicit-tau.wgsl";
import integralShader from "../../../shaders/methods/leaping/integral-tau.wgsl";
import remmShader from "../../../shaders/methods/leaping/remm-tau.wgsl";
import type { KernelNamed } from "../kernels.js";
import { ownSlopeOf } from "../../model/analysis/couplings.js";
import { fastestFirst, groupsOf } from "../../model/analysis/reaction-groups.js";
import { assemble, onGrid, realCounts } from "../../backends/webgpu/leaping/parts.js";
import {
  byGroups,
  byNewton,
  implicitly,
  onDevice,
} from "../../backends/webgpu/leaping/stiff-parts.js";
import type { GpuMethod } from "../../backends/webgpu/method.js";

export const implicitTau: GpuMethod<KernelNamed<"implicit-tau">> = {
  refuses: ["hasDelays"],
  recipe: ({ grid, weight, rounded }, _, __, network) =>
    assemble(100, onGrid(network, grid), byNewton(network), rounded ? {} : realCounts(network), {
      shaders: [implicitShader],
      settings: { weight },
    }),
};

export const remmTau: GpuMethod<KernelNamed<"remm-tau">> = {
  refuses: ["hasDelays"],
  recipe({ grid, order }, _, job, network) {
    const groups = onDevice(network, fastestFirst(job.network, job.parameterSets));
    return assemble(30, onGrid(network, grid), byGroups(network, groups, order), {
      shaders: [remmShader],
    });
  },
};

export const integralTau: GpuMethod<KernelNamed<"integral-tau">> = {
  refuses: ["hasDelays"],
  recipe({ grid, order }, _, job, network) {
    const groups = onDevice(network, groupsOf(job.network.reactions));
    const solver =
      order === "parallel"
        ? byNewton(network)
        : implicitly(network, (slopes) => ({
            settings: {
              groupSlopes: groups.flatMap((group, owner) =>
                ownSlopeOf(slopes, group).map((term) => ({ owner, ...term })),
              ),
            },
          }));
    return assemble(100, onGrid(network, grid), byGroups(network, groups, order), solver, {
      shaders: [integralShader],
    });
  },
};
