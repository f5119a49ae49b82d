// The mean of each array's chains at an output, from sums on the device where that is possible.
import { pooled } from "../../../numerics/statistics/moments.js";
import type { Device } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { Observations } from "../readback/observations.js";
import { observerOf } from "../readback/observer.js";
import { RealSums, toleranceAt } from "../readback/real-sums.js";
import {
  type BlockMoments,
  blocksOf,
  BlockSums,
  type ReplicateBlock,
  type Submit,
  treeOf,
} from "../readback/reduction.js";
import type { Window } from "../runtime/lanes.js";

/** The sums of fewer chains would take more room than their samples. */
const LEAST_CHAINS_ON_DEVICE = 32;

/** The host turns this many chains' samples into values at a time. */
const MOST_CHAINS_AT_ONCE = 2 ** 13;

export interface ArraySamples {
  device: Device;
  program: GpuProgram;
  buffer: GPUBuffer;
  /** The index of the first array, the number of arrays, and the chains of each. */
  first: number;
  arrays: number;
  chains: number;
}

/** `submit` is called once, and brings the chains to the output before it does what it is given. */
export async function meansOf(
  samples: ArraySamples,
  output: number,
  submit: Submit,
): Promise<Float64Array[]> {
  const { program, buffer, arrays, chains } = samples;
  const window = { start: output, end: output + 1 };
  const pieces = blocksOf(Array(arrays).fill({ point: 0, first: 0, count: chains }));
  const isWorthIt = chains >= LEAST_CHAINS_ON_DEVICE && program.job.network.observables.length > 0;
  const sums = isWorthIt && (await sumsOnDevice(samples, window, pieces.flat(), submit));
  if (sums) return pieces.map((blocks) => pooled(treeOf(sums, blocks)).mean);
  const bytes = 4 * arrays * chains * program.sampleWords;
  return meansOnHost(samples, window, new Int32Array(await submit([], [{ buffer, bytes }])));
}

function sumsOnDevice(
  { device, program, buffer, first, arrays, chains }: ArraySamples,
  window: Window,
  blocks: ReplicateBlock[],
  submit: Submit,
): Promise<BlockMoments> | undefined {
  const { job, readout } = program;
  const batch = { job, first: 0, count: arrays * chains };
  if (readout.kind === "whole") {
    const scales = new Observations(program, batch).scales(readout.scales, window);
    const whole = { buffer, replicates: batch.count, scales, kurtosis: false };
    return BlockSums.of(device, whole, blocks, submit);
  }
  const observer = observerOf(program);
  // At best the standard deviation of an array's mean is that of a chain over the number of chains.
  const tolerance = ({ lane }: ReplicateBlock): number =>
    toleranceAt(first + Math.floor(lane / chains) + 1) / chains;
  const real = { device, program, batch, buffer, window, blocks, kurtosis: false, tolerance };
  return observer && RealSums.of({ ...real, observer }, submit);
}

function meansOnHost(
  { program, arrays, chains }: ArraySamples,
  window: Window,
  words: Int32Array,
): Float64Array[] {
  const { job, sampleWords } = program;
  const { length } = job.network.observables;
  const some = Math.min(chains, MOST_CHAINS_AT_ONCE);
  const observations = new Observations(program, { job, first: 0, count: some });
  return Array.from({ length: arrays }, (_, array) => {
    const sums = new Float64Array(length);
    let origin: Float64Array | undefined;
    for (let chain = array * chains; chain < (array + 1) * chains; chain += some) {
      const part = words.subarray(chain * sampleWords, (chain + some) * sampleWords);
      const values = observations.values(part, window);
      origin ??= values.slice(0, length);
      for (let entry = 0; entry < length; entry++) {
        for (let at = entry; at < values.length; at += length)
          sums[entry] += values[at] - origin[entry];
      }
    }
    return sums.map((sum, entry) => (origin as Float64Array)[entry] + sum / chains);
  });
}
