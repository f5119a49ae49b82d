// The host's side of the shaders in shaders/methods/population/particle-filter, which weigh and resample particles.
import chunks from "../../../../shaders/methods/population/particle-filter/chunks.wgsl";
import common from "../../../../shaders/methods/population/particle-filter/common.wgsl";
import resample from "../../../../shaders/methods/population/particle-filter/resample.wgsl";
import total from "../../../../shaders/methods/population/particle-filter/total.wgsl";
import weigh from "../../../../shaders/methods/population/particle-filter/weigh.wgsl";
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import long from "../../../../shaders/numerics/long.wgsl";
import random from "../../../../shaders/numerics/random.wgsl";
import { longWords } from "../../../compiler/timetable/ticks.js";
import { FALSE_COUNT, logDensity } from "../../../methods/population/measurements.js";
import type { FilterKernel } from "../../../methods/population/particle-filter/definition.js";
import { ABSENT } from "../../../methods/population/particle-filter/webgpu.js";
import { type Batch, entryCount, setIndexOf } from "../../contract.js";
import { type Allocate, type Device, type Dispatch, WORKGROUP_SIZE } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { fillShader } from "../printer/text/shader-text.js";
import type { Lanes } from "../runtime/lanes.js";

const UNIFORM_WORDS = 12;

/** The particles whose weights one invocation sums, and the words that it leaves. */
const CHUNK_LENGTH = 64;
const CHUNK_WORDS = 3;

/** Anything lower stands for the log of 0. */
const LEAST_LOG = -(2 ** 99);

const passes = [
  [arithmetic, weigh],
  [chunks],
  [total],
  [long, random.replaceAll("@kept ", ""), resample],
].map((own) =>
  fillShader([common, ...own].join("\n"), {
    workgroupSize: WORKGROUP_SIZE,
    falseCount: FALSE_COUNT,
    chunkLength: CHUNK_LENGTH,
  }),
);

export function resamplerPipelines(device: Device): Promise<GPUComputePipeline[]> {
  return Promise.all(passes.map((code) => device.pipeline(code)));
}

export interface ResamplerSetup {
  device: Device;
  program: GpuProgram;
  kernel: FilterKernel;
  pipelines: GPUComputePipeline[];
}

export class Resampler {
  private readonly columns: number;
  private readonly chunks: number;
  private readonly sds: number[];
  private readonly uniform: GPUBuffer;
  private readonly observed: GPUBuffer;
  private readonly weights: GPUBuffer;
  private readonly likelihoods: GPUBuffer;
  private spareWords: GPUBuffer;

  /** The batch's replicates are filters. */
  constructor(
    private readonly setting: ResamplerSetup,
    private readonly batch: Batch,
    allocate: Allocate,
  ) {
    const { kernel, program } = setting;
    const { job, first, count } = batch;
    this.columns = job.network.observables.length - 1;
    this.chunks = count * Math.ceil(kernel.particles / CHUNK_LENGTH);
    this.sds = Array.from({ length: count }, (_, at) => kernel.sds[setIndexOf(job, first + at)]);
    const observed = new Float32Array(4 * Math.ceil((kernel.data.length + count) / 4));
    observed.set(kernel.data.map((seen) => (Number.isNaN(seen) ? ABSENT : seen)));
    observed.set(this.sds.toReversed(), observed.length - count);
    this.uniform = allocate(4 * UNIFORM_WORDS, "uniform");
    this.observed = allocate(new Uint32Array(observed.buffer));
    this.weights = allocate(4 * (count * kernel.particles + CHUNK_WORDS * this.chunks));
    this.likelihoods = allocate(8 * count * job.times.length);
    this.spareWords = allocate(4 * count * kernel.particles * program.shader.words);
  }

  /** The passes that follow an output. They leave the lanes' state in another buffer. */
  passesAfter(output: number, lanes: Lanes): Dispatch[] {
    const { device, kernel, pipelines } = this.setting;
    const { count } = this.batch;
    device.write(this.uniform, this.uniformWords(output));
    const fresh = this.spareWords;
    this.spareWords = lanes.swapWords(fresh);
    const buffers = [
      this.uniform,
      this.observed,
      lanes.samples,
      this.weights,
      this.likelihoods,
      this.spareWords,
      fresh,
    ];
    const invocations = [count * kernel.particles, this.chunks, count, count * kernel.particles];
    return pipelines.map((pipeline, at) => ({ pipeline, buffers, invocations: invocations[at] }));
  }

  /** Runs the last passes, and gives the entries of one filter after another. */
  async finish(last: Dispatch[]): Promise<Float64Array> {
    const { job, count } = this.batch;
    const part = { buffer: this.likelihoods, bytes: 8 * count * job.times.length };
    const likelihoods = new Float32Array(await this.setting.device.submit(last, [part]));
    const entries = new Float64Array(count * entryCount(job));
    for (let replicate = 0; replicate < count; replicate++) {
      job.times.forEach((_, output) => {
        const [logMean, cut] = likelihoods.subarray(2 * (output * count + replicate));
        const entry = replicate * entryCount(job) + output * (this.columns + 1);
        entries[entry] =
          logMean > LEAST_LOG ? logMean + this.ownTerms(output, this.sds[replicate]) : -Infinity;
        entries[entry + this.columns] = cut;
      });
    }
    return entries;
  }

  /** What the device leaves out: the log density of the data, were the path to meet them. */
  private ownTerms(output: number, sd: number): number {
    const { noise, data } = this.setting.kernel;
    const isSilent = (seen: number): boolean =>
      Number.isNaN(seen) || (noise === "poisson" && seen === 0);
    return data
      .subarray(output * this.columns, (output + 1) * this.columns)
      .reduce((sum, seen) => sum + (isSilent(seen) ? 0 : logDensity(noise, seen, seen, sd)), 0);
  }

  private uniformWords(output: number): Uint32Array {
    const { kernel, program } = this.setting;
    const { job, first, count } = this.batch;
    return Uint32Array.of(
      ...longWords(job.seed),
      ...longWords(first),
      job.stream,
      count,
      kernel.particles,
      this.columns,
      program.shader.words,
      program.shader.offsets.get("generator[0]") as number,
      Number(kernel.noise === "poisson"),
      output,
    );
  }
}
