// Puts together the WebGPU kernel of `remm-tau`.
import remmShader from "../../../../shaders/methods/leaping/remm-tau.wgsl";
import { assemble, onGrid } from "../../../backends/webgpu/leaping/parts.js";
import { byGroups, onDevice } from "../../../backends/webgpu/leaping/stiff-parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { fastestFirst } from "../../../model/analysis/kinetics/reaction-groups.js";

export const remmTau: GpuMethod<"remm-tau"> = ({ grid, order }, { job, network }) => {
  const groups = onDevice(network, fastestFirst(job.network, job.parameterSets));
  return assemble(30, onGrid(network, grid), byGroups(network, groups, order), {
    shaders: [remmShader],
  });
};
