// Finds the WebAssembly code of a kernel, and refuses a network that its definition does not support.
import type { CompiledModel } from "../../compiler/compiled-model.js";
import type { Float32Network } from "../../compiler/float32/network.js";
import type { NamedKernel } from "../../methods/definition.js";
import { implementationIn } from "../../methods/implementations.js";
import { supportOf, unsupported } from "../../methods/kernels.js";
import type { Job } from "../contract.js";
import { float32Features } from "../float32-features.js";
import type { WasmMethod, WasmRecipe } from "./method.js";
import { notOnWasm, obstacleInNetwork } from "./refusals.js";

const files = import.meta.glob("../../methods/*/*/wasm.ts", { eager: true });

export function methodOf(kernel: NamedKernel): WasmMethod | undefined {
  return implementationIn<WasmMethod>(files, kernel);
}

export function requireRunnable(model: CompiledModel): void {
  const obstacle = obstacleInNetwork(model);
  if (obstacle) throw notOnWasm(obstacle);
}

export function recipeFor({ kernel }: Job, network: Float32Network): WasmRecipe {
  const method = methodOf(kernel);
  if (!method || !supportOf(kernel).wasm) throw notOnWasm(`the method "${kernel.name}"`);
  const lacking = unsupported(kernel, "wasm", float32Features(network));
  if (lacking) throw notOnWasm(`"${kernel.name}" with ${lacking.words}`);
  return method(kernel, network);
}
