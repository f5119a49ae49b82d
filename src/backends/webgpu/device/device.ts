// The only file that calls the WebGPU device: pipelines, buffers, dispatches and their errors.
import { DeviceError, ShaderError } from "../../../model/failures.js";
import { Recent } from "../../threads/protocol.js";
import { withExplicitZeros } from "../printer/text/shader-text.js";
import type { AdapterKind, FoundAdapter } from "./adapters.js";
import { napping } from "./napping.js";
import { noTraffic } from "./traffic.js";

// The specification's flag values. Node has no globals for them.
const MAP_READ = 0x1;
const COPY_SOURCE = 0x4;
const COPY_DESTINATION = 0x8;
const UNIFORM = 0x40;
const STORAGE = 0x80;
const COMPUTE_STAGE = 0x4;

export const WORKGROUP_SIZE = 64;

/** WebGPU's default limit, which every adapter meets. */
export const MOST_BINDING_BYTES = 128 * 2 ** 20;

const MOST_PIPELINES = 64;

/** One dispatch. `buffers[i]` goes to binding i of group 0. */
export interface Dispatch {
  pipeline: GPUComputePipeline;
  buffers: readonly GPUBuffer[];
  invocations: number;
}

/** A part of a buffer to bring back. */
export interface Readback {
  buffer: GPUBuffer;
  offset?: number;
  bytes: number;
}

/** The kind of each buffer that a shader declares. */
function bindingsOf(code: string): readonly GPUBufferBindingType[] {
  const kinds: GPUBufferBindingType[] = [];
  for (const [, at, space] of code.matchAll(/@binding\((\d+)\) var<(.*?)>/g)) {
    kinds[Number(at)] =
      space === "uniform" ? space : space.endsWith("write") ? "storage" : "read-only-storage";
  }
  return kinds;
}

/** A WebGPU device, narrowed to what kernels need. Any fault of the device is a DeviceError. */
export class Device {
  readonly traffic = noTraffic();
  private readonly pipelines = new Recent<string, Promise<GPUComputePipeline>>(MOST_PIPELINES);
  private fault: string | undefined;

  private constructor(
    private readonly device: GPUDevice,
    readonly kind: AdapterKind,
  ) {
    void device.lost.then(({ message }) => (this.fault ??= `The device was lost: ${message}`));
  }

  static async open({ adapter, kind }: FoundAdapter): Promise<Device> {
    return new Device(await adapter.requestDevice(), kind);
  }

  close(): void {
    this.device.destroy();
  }

  /** Compiles `main` once per text. `bindings` is for a text that leaves out some buffers of group 0. */
  pipeline(code: string, bindings?: readonly GPUBufferBindingType[]): Promise<GPUComputePipeline> {
    return this.pipelines.get(code, () => this.compile(code, bindings));
  }

  private async compile(code: string, bindings = bindingsOf(code)): Promise<GPUComputePipeline> {
    const { device } = this;
    const [module, complaint] = this.scoped(() =>
      device.createShaderModule({ code: withExplicitZeros(code) }),
    );
    const message = await complaint;
    if (message !== undefined) return this.refuseShader(message);
    const entries = bindings.map((type, binding) => ({
      binding,
      visibility: COMPUTE_STAGE,
      buffer: { type },
    }));
    const layout = device.createPipelineLayout({
      bindGroupLayouts: [device.createBindGroupLayout({ entries })],
    });
    return napping(
      device.createComputePipelineAsync({ layout, compute: { module, entryPoint: "main" } }),
    ).catch((error: Error) => this.refuseShader(error.message));
  }

  /** A device that was lost refuses everything, and may report the loss a little later. */
  private async refuseShader(message: string): Promise<never> {
    await this.waitFor(this.device.queue.onSubmittedWorkDone());
    if (this.fault) this.fail(this.fault);
    throw new ShaderError(
      `The WebGPU driver refused this model's shader: ${message.trim()}\nUse --backend cpu.`,
    );
  }

  /** Gives `work` a way to make zeroed buffers, and destroys them all when it ends. */
  async withBuffers<Result>(work: (allocate: Allocate) => Promise<Result>): Promise<Result> {
    const buffers: GPUBuffer[] = [];
    const allocate: Allocate = (contents, kind = "storage") => {
      const bytes = typeof contents === "number" ? contents : contents.byteLength;
      const usage = (kind === "uniform" ? UNIFORM : STORAGE) | COPY_SOURCE | COPY_DESTINATION;
      const size = Math.ceil(Math.max(bytes, 1) / 16) * 16;
      const buffer = this.noting(() => this.device.createBuffer({ size, usage }));
      buffers.push(buffer);
      if (typeof contents !== "number") this.write(buffer, contents);
      return buffer;
    };
    try {
      return await work(allocate);
    } finally {
      for (const buffer of buffers) buffer.destroy();
    }
  }

  write(buffer: GPUBuffer, contents: Uint32Array): void {
    this.noting(() =>
      this.device.queue.writeBuffer(buffer, 0, contents as GPUAllowSharedBufferSource),
    );
  }

  /** One round trip: runs the dispatches in order, then reads the parts back, end to end. */
  async submit(dispatches: readonly Dispatch[], parts: readonly Readback[]): Promise<ArrayBuffer> {
    const started = performance.now();
    const size = parts.reduce((sum, part) => sum + part.bytes, 0);
    const staging = this.noting(() =>
      this.device.createBuffer({ size, usage: MAP_READ | COPY_DESTINATION }),
    );
    try {
      await this.checked(() => this.device.queue.submit([this.encode(dispatches, parts, staging)]));
      await this.waitFor(staging.mapAsync(MAP_READ));
      if (this.fault) this.fail(this.fault);
      const { traffic } = this;
      traffic.roundTrips++;
      traffic.bytesRead += size;
      const seconds = (performance.now() - started) / 1e3;
      traffic.longestSeconds = Math.max(traffic.longestSeconds, seconds);
      return staging.getMappedRange().slice(0);
    } finally {
      staging.destroy();
    }
  }

  private encode(
    dispatches: readonly Dispatch[],
    parts: readonly Readback[],
    staging: GPUBuffer,
  ): GPUCommandBuffer {
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (const { pipeline, buffers, invocations } of dispatches) {
      const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
      const layout = pipeline.getBindGroupLayout(0);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.device.createBindGroup({ layout, entries }));
      pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP_SIZE));
    }
    pass.end();
    let written = 0;
    for (const { buffer, offset = 0, bytes } of parts) {
      encoder.copyBufferToBuffer(buffer, offset, staging, written, bytes);
      written += bytes;
    }
    return encoder.finish();
  }

  /** WebGPU throws nothing: a failed call is reported later, and only to an open error scope. */
  private scoped<Result>(call: () => Result): [Result, Promise<string | undefined>] {
    const filters = ["out-of-memory", "validation", "internal"] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    const result = call();
    const errors = Promise.all(filters.map(() => this.device.popErrorScope())).then(
      (found) => found.find(Boolean)?.message,
      (error: Error) => error.message,
    );
    return [result, errors];
  }

  /** The first complaint of a call that nobody waits for; the next checked call reports it. */
  private complaint: Promise<string | undefined> = Promise.resolve(undefined);

  private noting<Result>(call: () => Result): Result {
    const [result, error] = this.scoped(call);
    this.complaint = this.complaint.then((earlier) => earlier ?? error);
    return result;
  }

  private async checked(call: () => void): Promise<void> {
    this.noting(call);
    const { complaint } = this;
    this.complaint = Promise.resolve(undefined);
    const message = await complaint;
    if (message !== undefined) this.fail(message);
  }

  private waitFor<Result>(promise: Promise<Result>): Promise<Result> {
    return napping(promise).catch((error: Error) => this.fail(error.message));
  }

  private fail(message: string): never {
    throw new DeviceError(
      `WebGPU failed: ${(this.fault ?? message).trim()}\nRun it again, or use --backend cpu.`,
    );
  }
}

/** Makes a buffer, given its size in bytes or its contents. */
export type Allocate = (contents: number | Uint32Array, kind?: "storage" | "uniform") => GPUBuffer;
