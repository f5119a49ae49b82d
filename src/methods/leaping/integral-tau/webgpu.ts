// Puts together the WebGPU kernel of `integral-tau`.
import integralShader from "../../../../shaders/methods/leaping/integral-tau.wgsl";
import { assemble, onGrid } from "../../../backends/webgpu/leaping/parts.js";
import {
  byGroups,
  byNewton,
  implicitly,
  onDevice,
} from "../../../backends/webgpu/leaping/stiff-parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { ownDerivativeOf } from "../../../model/analysis/kinetics/couplings.js";
import { groupsOf } from "../../../model/analysis/kinetics/reaction-groups.js";

export const integralTau: GpuMethod<"integral-tau"> = ({ grid, order }, { job, network }) => {
  const groups = onDevice(network, groupsOf(job.network.reactions));
  const solver =
    order === "parallel"
      ? byNewton(network)
      : implicitly(network, (derivatives) => ({
          settings: {
            groupDerivatives: groups.flatMap((group, owner) =>
              ownDerivativeOf(derivatives, group).map((term) => ({ owner, ...term })),
            ),
          },
        }));
  return assemble(100, onGrid(network, grid), byGroups(network, groups, order), solver, {
    shaders: [integralShader],
  });
};
