// Has Dawn translate the WGSL on standard input, and print its SPIR-V to standard output. Dawn prints
// from native code, so this needs a process of its own.
import { readFileSync } from "node:fs";
import { create } from "webgpu";

const gpu = create(["enable-dawn-features=dump_shaders"]);
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error("Dawn needs a Vulkan adapter, such as lavapipe, to write SPIR-V.");
const device = await adapter.requestDevice();
const module = device.createShaderModule({ code: readFileSync(0, "utf8") });
await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
process.exit(0);
