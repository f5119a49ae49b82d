import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";

export interface Dawn {
  gpu: GPU;
  close(): void;
}

// Dawn's devices crash if the instance that made them is collected, and a close may leave work in
// flight. An instance therefore lives as long as the process; it does not keep the process alive.
const instances = new Map<string | undefined, Promise<GPU | undefined>>();

/** Unless told, lavapipe uses half of each AVX-512 register. The whole takes a third less time. */
async function widenLavapipe(): Promise<void> {
  const processor = await readFile("/proc/cpuinfo", "latin1").catch(() => "");
  if (/\bavx512vl\b/.test(processor)) process.env.LP_NATIVE_VECTOR_WIDTH ??= "512";
}

async function load(adapter: string | undefined): Promise<GPU | undefined> {
  // Without it the Vulkan loader prints errors about Wayland on a headless machine.
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
  await widenLavapipe();
  try {
    const { create } = await import("webgpu");
    return create(adapter === undefined ? [] : [`adapter=${adapter}`]);
  } catch {
    return undefined;
  }
}

/** WebGPU for Node; undefined on a system that Dawn has no build for. `adapter` is a name. */
export async function openDawn(adapter?: string): Promise<Dawn | undefined> {
  if (!instances.has(adapter)) instances.set(adapter, load(adapter));
  const gpu = await instances.get(adapter);
  return gpu && { gpu, close: () => undefined };
}
