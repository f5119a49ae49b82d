// Loads Dawn, the addon that gives Node its WebGPU, and explains a failure to load it.
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { capturingDriverMessages } from "./driver-messages.js";

type Dawn = Pick<GPU, "requestAdapter">;

export interface AdapterChoice {
  /** A part of Dawn's name for the adapter, in the same case. The first that matches is taken. */
  name?: string;
  /** A card's address on the PCI bus, such as 0000:01:00.0. */
  address?: string;
}

// Dawn's devices crash if the instance that made them is collected, and a close may leave work in
// flight. An instance therefore lives as long as the process; it does not keep the process alive.
const instances = new Map<string, Promise<Dawn | Error>>();

/** Unless told, lavapipe uses half of each AVX-512 register. The whole takes a third less time. */
async function widenLavapipe(): Promise<void> {
  const processor = await readFile("/proc/cpuinfo", "latin1").catch(() => "");
  if (/\bavx512vl\b/.test(processor)) process.env.LP_NATIVE_VECTOR_WIDTH ??= "512";
}

/** Mesa's device-select layer reads this variable as adapters are listed, and then shows no other card. */
function showingOnly<Outcome>(address: string | undefined, list: () => Outcome): Outcome {
  if (address === undefined) return list();
  const { DRI_PRIME } = process.env;
  process.env.DRI_PRIME = `pci-${address.replace(/[:.]/g, "_")}!`;
  try {
    return list();
  } finally {
    if (DRI_PRIME === undefined) delete process.env.DRI_PRIME;
    else process.env.DRI_PRIME = DRI_PRIME;
  }
}

async function load({ name, address }: AdapterChoice): Promise<Dawn | Error> {
  // Without it the Vulkan loader prints errors about Wayland on a headless machine.
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
  await widenLavapipe();
  try {
    const { create } = await import("webgpu");
    const gpu = create(name === undefined ? [] : [`adapter=${name}`]);
    return {
      requestAdapter: (options) =>
        capturingDriverMessages(() => showingOnly(address, () => gpu.requestAdapter(options))),
    };
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}

/** WebGPU for Node, or the error with which the addon failed to load. */
export async function openDawn(choice: AdapterChoice = {}): Promise<Dawn | Error> {
  const key = JSON.stringify([choice.name, choice.address]);
  if (!instances.has(key)) instances.set(key, load(choice));
  return instances.get(key) as Promise<Dawn | Error>;
}

function remedyFor(message: string, system: string): string {
  if (/Cannot find (module|package)/.test(message)) {
    return message.includes("dawn.node")
      ? "It has builds only for Linux, macOS and Windows, on x86-64 and ARM64."
      : "Install manyleap again, with its dependencies.";
  }
  if (system === "darwin") return "It needs macOS 15 or later.";
  if (system !== "linux") return "Install manyleap again, and update the system.";
  return (
    "It needs glibc 2.34 and libstdc++ with GLIBCXX 3.4.30 (GCC 12), as in Debian 12 or Ubuntu 22.04. " +
    (/GLIBCXX|CXXABI/.test(message)
      ? "Put a newer libstdc++ on LD_LIBRARY_PATH, or use a container."
      : "On an older system, or one with musl, use a container.")
  );
}

export function loadAdvice({ message }: Error, system: string = process.platform): string {
  const cause = message.split("\n")[0].replace(/\.$/, "");
  return `Dawn, the addon that gives Node its WebGPU, did not load: ${cause}. ${remedyFor(message, system)}`;
}
