// The one list of backends.
import { javascript } from "./javascript/description.js";
import { webgpu } from "./webgpu/description.js";
import type { BackendName } from "../methods/support.js";
import type { Accelerator, BackendDescription } from "./description.js";

/** `auto` offers work to these, in this order. */
export const accelerators: readonly Accelerator[] = [webgpu];

/** It computes in 64 bits on any machine, and takes the work that no accelerator does. */
export const reference: BackendDescription = javascript;

export const backends = [...accelerators, reference];

/** While `auto` has not chosen, a study is planned for the reference. */
export function backendNamed(name: BackendName | "auto"): BackendDescription {
  return backends.find((backend) => backend.name === name) ?? reference;
}
