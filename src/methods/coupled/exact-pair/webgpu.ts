// Puts together the WebGPU kernel of an exact path coupled to a leaping one.
import exactPairShader from "../../../../shaders/methods/coupled/exact-pair.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import { assemble, type RecipePart } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { controlled } from "../adaptive-levels/webgpu.js";

/** A small network's burst is short enough to be unrolled, which saves a fifth of its time. */
function besideExactPath({ reactions }: Float32Network, isControlled: boolean): RecipePart {
  const burst = reactions.length <= 8 ? 4 : 16;
  return { shaders: [choose, exactPairShader], settings: { isControlled, burst }, paired: true };
}

export const exactPair: GpuMethod<"exact-pair"> = ({ grid }, { network }) =>
  assemble(2, besideExactPath(network, false), { grid });

export const adaptiveExactPair: GpuMethod<"adaptive-exact-pair"> = ({ control }, { network }) =>
  assemble(3, controlled(network, control), besideExactPath(network, true));
