// Finds a WebGPU adapter, and tells hardware from software.
import type { AdapterSource } from "../../description.js";
/** `lavapipe` beats the CPU backend; other software adapters are slower than it. */
export type AdapterKind = "hardware" | "lavapipe" | "slow-software";

export interface FoundAdapter {
  adapter: GPUAdapter;
  description: string;
  kind: AdapterKind;
}

function kindOf(info: GPUAdapterInfo): AdapterKind {
  const words = `${info.architecture} ${info.device} ${info.description}`;
  if (/llvmpipe|lavapipe/i.test(words)) return "lavapipe";
  const isSoftware = info.isFallbackAdapter || /swiftshader|basic render/i.test(words);
  return isSoftware ? "slow-software" : "hardware";
}

/** An adapter gives only one device, so each backend needs its own call. */
export async function findAdapter(gpu: AdapterSource): Promise<FoundAdapter | undefined> {
  const options = { powerPreference: "high-performance" } as const;
  const adapter = (await gpu.requestAdapter(options)) as GPUAdapter | null;
  if (!adapter) return undefined;
  const { info } = adapter;
  const kind = kindOf(info);
  const parts =
    kind === "lavapipe" ? [info.description] : [info.vendor, info.device || info.architecture];
  return { adapter, description: parts.join(" ").trim() || "WebGPU adapter", kind };
}
