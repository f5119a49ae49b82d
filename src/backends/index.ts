// The one list of backends.
import { javascript } from "./javascript/description.js";
import { wasm } from "./wasm/description.js";
import { webgpu } from "./webgpu/description.js";
import type { BackendName } from "../methods/support.js";
import type { Accelerator, BackendDescription } from "./description.js";

/** `auto` gives work to one of these where that is cheaper. */
export const accelerators: readonly Accelerator[] = [webgpu, wasm];

/** It computes in 64 bits on any machine, and takes the work that no accelerator does. */
export const reference: BackendDescription = javascript;

export const backends = [...accelerators, reference];

export const allBackends = backends.map(({ name }) => name);

/** The backend that was asked for, or those among which `auto` is to choose. */
export type BackendRequest = BackendName | readonly BackendName[];

export function isAuto(request: BackendRequest): request is readonly BackendName[] {
  return typeof request !== "string";
}

export function requestNamed(option: BackendName | "auto"): BackendRequest {
  return option === "auto" ? allBackends : option;
}

/** While `auto` has not chosen, a study is planned for the reference. */
export function backendNamed(name: BackendRequest): BackendDescription {
  return backends.find((backend) => backend.name === name) ?? reference;
}

/** Whether it computes on the CPU's threads. */
export function isThreaded(name: BackendName): boolean {
  return backendNamed(name).processor === "cpu";
}
