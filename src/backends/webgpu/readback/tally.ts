// The host's side of shaders/readback/tally.wgsl: histograms of whole numbers, counted on the device.
import tally from "../../../../shaders/readback/tally.wgsl";
import {
  type Histogram,
  histogramOf,
  histogramOfRising,
} from "../../../numerics/statistics/histogram.js";
import { type Device, WORKGROUP_SIZE } from "../device/device.js";
import { fillShader } from "../printer/text/shader-text.js";
import type { BlockSums, ReplicateBlock, WholeSamples } from "./reduction.js";

const CODE = fillShader(tally, { workgroupSize: WORKGROUP_SIZE });

/** One histogram to be made: of an entry, over the blocks of one piece. */
interface PlannedHistogram {
  entry: number;
  blocks: readonly ReplicateBlock[];
  replicates: number;
  least: number;
  /** Where its bins lie among all of them. */
  start: number;
  length: number;
}

function planHistograms(
  pieces: readonly ReplicateBlock[][],
  entries: readonly number[],
  sums: BlockSums,
): PlannedHistogram[] {
  let start = 0;
  return pieces.flatMap((blocks) => {
    const replicates = blocks.reduce((sum, block) => sum + block.replicates, 0);
    return entries.map((entry) => {
      const [least, most] = sums.range(blocks, entry);
      const histogram = { entry, blocks, replicates, least, start, length: most - least + 1 };
      start += histogram.length;
      return histogram;
    });
  });
}

async function countOnDevice(
  device: Device,
  { buffer, scales }: WholeSamples,
  { planned, bins }: { planned: PlannedHistogram[]; bins: number },
): Promise<Histogram[]> {
  const tasks = Uint32Array.from(
    planned.flatMap(({ blocks, entry, start, least }) =>
      blocks.flatMap(({ lane, replicates }) => [lane, replicates, entry, start - least]),
    ),
  );
  const invocations = tasks.length / 4;
  const pipeline = await device.pipeline(CODE);
  const read = await device.withBuffers((allocate) => {
    const shape = allocate(Uint32Array.of(invocations, scales.length), "uniform");
    const counted = { buffer: allocate(4 * bins), bytes: 4 * bins };
    const buffers = [shape, buffer, allocate(tasks), counted.buffer];
    return device.submit([{ pipeline, buffers, invocations }], [counted]);
  });
  const counts = new Uint32Array(read);
  return planned.map(({ entry, replicates, least, start, length }) => {
    const binAt = (at: number): number => (scales[entry] < 0 ? length - 1 - at : at);
    const values = new Float64Array(length).map((_, at) => scales[entry] * (least + binAt(at)));
    return histogramOfRising(values, replicates, (at) => counts[start + binAt(at)]);
  });
}

async function countOnHost(
  device: Device,
  { buffer, replicates, scales }: WholeSamples,
  planned: PlannedHistogram[],
): Promise<Histogram[]> {
  const bytes = 4 * replicates * scales.length;
  const words = new Int32Array(await device.submit([], [{ buffer, bytes }]));
  return planned.map(({ entry, blocks: [{ lane }], replicates }) =>
    histogramOf(
      new Float64Array(replicates).map(
        (_, at) => scales[entry] * words[(lane + at) * scales.length + entry],
      ),
    ),
  );
}

/** For each piece, a histogram of each of `entries`. */
export async function tallySamples(
  device: Device,
  samples: WholeSamples,
  { pieces, entries, sums }: { pieces: ReplicateBlock[][]; entries: number[]; sums: BlockSums },
): Promise<Histogram[][]> {
  const planned = planHistograms(pieces, entries, sums);
  const bins = planned.reduce((sum, { length }) => sum + length, 0);
  // Counts that lie far apart would take more to bring back than the samples themselves.
  const isDense = bins <= samples.replicates * samples.scales.length;
  const histograms = await (isDense
    ? countOnDevice(device, samples, { planned, bins })
    : countOnHost(device, samples, planned));
  return pieces.map((_, at) => histograms.slice(at * entries.length, (at + 1) * entries.length));
}
