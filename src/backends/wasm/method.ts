// What a method supplies to the WebAssembly backend: the code of one round.
import type { Float32Network } from "../../compiler/float32/network.js";
import type { Kernel, KernelNamed } from "../../methods/kernels.js";
import type { LeapGrid } from "../../methods/leaping/grid.js";
import type { KernelCode } from "./printer/kernel-code.js";
import type { PathCode } from "./printer/path-code.js";

/**
 * The host owns outputs, events, delays and limits. A round takes a bounded number of steps towards
 * each lane's limit, and calls `halt` or `arrive` for the lanes that need the host. Every lane in use
 * is going when a round begins. A lane's numbers must not depend on any other lane.
 */
export interface WasmRecipe {
  /** For a fixed step. */
  grid?: LeapGrid;
  /** Whether a lane holds two paths, and records their difference. */
  paired?: boolean;
  round(kernel: KernelCode, paths: PathCode[]): void;
}

/** What a method's wasm.ts exports, under its kernel's name in camelCase. */
export type WasmMethod<Name extends Kernel["name"] = Kernel["name"]> = (
  kernel: KernelNamed<Name>,
  network: Float32Network,
) => WasmRecipe;
