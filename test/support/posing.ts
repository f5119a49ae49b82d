// A platform on which any WebGPU adapter passes for a graphics card, so that a card's batches and plans apply.
import type { AdapterSource } from "../../src/backends/description.js";
import type { Platform } from "../../src/execution/platform.js";

function posing(gpu: AdapterSource): AdapterSource {
  return {
    async requestAdapter(options) {
      const adapter = (await gpu.requestAdapter(options)) as GPUAdapter | null;
      const info = { vendor: "posing as", device: "hardware" };
      return adapter && { info, requestDevice: adapter.requestDevice.bind(adapter) };
    },
  };
}

export function posingAsHardware(platform: Platform): Platform {
  return { ...platform, openGpu: () => platform.openGpu().then((gpu) => gpu && posing(gpu)) };
}
