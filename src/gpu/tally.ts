// The host's side of shaders/tally.wgsl: histograms of whole numbers, counted on the device.
import tally from "../../shaders/tally.wgsl";
import { type Histogram, histogramOf, histogramOfRising } from "../numerics/histogram.js";
import { type Device, WORKGROUP_SIZE } from "./device.js";
import type { Block, BlockSums, WholeSamples } from "./reduction.js";
import { fillShader } from "./shader-text.js";

const CODE = fillShader(tally, { workgroupSize: WORKGROUP_SIZE });
const BINDINGS = ["uniform", "read-only-storage", "read-only-storage", "storage"] as const;

/** One histogram to be made: of a cell, over the blocks of one piece. */
interface Plot {
  cell: number;
  blocks: readonly Block[];
  units: number;
  least: number;
  /** Where its bins lie among all of them. */
  start: number;
  length: number;
}

function plotsOf(pieces: readonly Block[][], cells: readonly number[], sums: BlockSums): Plot[] {
  let start = 0;
  return pieces.flatMap((blocks) => {
    const units = blocks.reduce((sum, block) => sum + block.units, 0);
    return cells.map((cell) => {
      const [least, most] = sums.range(blocks, cell);
      const plot = { cell, blocks, units, least, start, length: most - least + 1 };
      start += plot.length;
      return plot;
    });
  });
}

async function countOnDevice(
  device: Device,
  { buffer, scales }: WholeSamples,
  { plots, bins }: { plots: Plot[]; bins: number },
): Promise<Histogram[]> {
  const errands = Uint32Array.from(
    plots.flatMap(({ blocks, cell, start, least }) =>
      blocks.flatMap(({ lane, units }) => [lane, units, cell, start - least]),
    ),
  );
  const invocations = errands.length / 4;
  const pipeline = await device.pipeline(CODE, BINDINGS);
  const read = await device.withBuffers((allocate) => {
    const shape = allocate(Uint32Array.of(invocations, scales.length), "uniform");
    const counted = { buffer: allocate(4 * bins), bytes: 4 * bins };
    const buffers = [shape, buffer, allocate(errands), counted.buffer];
    return device.submit([{ pipeline, buffers, invocations }], [counted]);
  });
  const counts = new Uint32Array(read);
  return plots.map(({ cell, units, least, start, length }) => {
    const binAt = (at: number): number => (scales[cell] < 0 ? length - 1 - at : at);
    const values = new Float64Array(length).map((_, at) => scales[cell] * (least + binAt(at)));
    return histogramOfRising(values, units, (at) => counts[start + binAt(at)]);
  });
}

async function countOnHost(
  device: Device,
  { buffer, units, scales }: WholeSamples,
  plots: Plot[],
): Promise<Histogram[]> {
  const bytes = 4 * units * scales.length;
  const words = new Int32Array(await device.submit([], [{ buffer, bytes }]));
  return plots.map(({ cell, blocks: [{ lane }], units }) =>
    histogramOf(
      new Float64Array(units).map(
        (_, at) => scales[cell] * words[(lane + at) * scales.length + cell],
      ),
    ),
  );
}

/** For each piece, a histogram of each of `cells`. */
export async function tallySamples(
  device: Device,
  samples: WholeSamples,
  { pieces, cells, sums }: { pieces: Block[][]; cells: number[]; sums: BlockSums },
): Promise<Histogram[][]> {
  const plots = plotsOf(pieces, cells, sums);
  const bins = plots.reduce((sum, { length }) => sum + length, 0);
  // Counts that lie far apart would take more to bring back than the samples themselves.
  const isDense = bins <= samples.units * samples.scales.length;
  const histograms = await (isDense
    ? countOnDevice(device, samples, { plots, bins })
    : countOnHost(device, samples, plots));
  return pieces.map((_, at) => histograms.slice(at * cells.length, (at + 1) * cells.length));
}
