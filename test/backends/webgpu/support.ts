import long from "../../../shaders/numerics/long.wgsl";
import random from "../../../shaders/numerics/random.wgsl";
import { Device, WORKGROUP_SIZE } from "../../../src/backends/webgpu/device/device.js";
import { fillShader } from "../../../src/backends/webgpu/printer/text/shader-text.js";
import { openAdapter } from "../../support/jobs.js";

let device: Promise<Device>;

/**
 * Runs `body` on `lanes` lanes, each with a seeded generator, and gives the word that each returns.
 * It may read `lane` and the f32 values `inputs[i]`.
 */
export async function wordsOf(
  { shaders = [], body, inputs = [0] }: { shaders?: string[]; body: string; inputs?: number[] },
  { paths: lanes, seed }: { paths: number; seed: number },
): Promise<ArrayBuffer> {
  const code = `
    ${[long, random, ...shaders].map((text) => fillShader(text, {})).join("\n")}
    @group(0) @binding(0) var<storage, read> seed: u32;
    @group(0) @binding(1) var<storage, read> inputs: array<f32>;
    @group(0) @binding(2) var<storage, read_write> words: array<u32>;
    fn wordOf(lane: u32) -> u32 { ${body} }
    @compute @workgroup_size(${WORKGROUP_SIZE})
    fn main(@builtin(global_invocation_id) invocation: vec3u) {
      if (invocation.x >= arrayLength(&words)) { return; }
      seedGenerator(vec2u(seed, 0u), 0u, vec2u(invocation.x, 0u));
      refreshDither();
      words[invocation.x] = wordOf(invocation.x);
    }`.replaceAll("@kept ", "");
  const open = await (device ??= openAdapter().then(Device.open));
  const pipeline = await open.pipeline(code, ["read-only-storage", "read-only-storage", "storage"]);
  return open.withBuffers((allocate) => {
    const given = [Uint32Array.of(seed), new Uint32Array(Float32Array.from(inputs).buffer)];
    const buffers = [...given.map((words) => allocate(words)), allocate(4 * lanes)];
    const dispatch = { pipeline, buffers, invocations: lanes };
    return open.submit([dispatch], [{ buffer: buffers[2], bytes: 4 * lanes }]);
  });
}
