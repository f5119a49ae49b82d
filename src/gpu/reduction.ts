// The host's side of shaders/reduce.wgsl: from exact sums over blocks of units to their moments.
import long from "../../shaders/long.wgsl";
import reduce from "../../shaders/reduce.wgsl";
import { emptyMoments, type Moments, MomentTree } from "../numerics/moments.js";
import { type Device, WORKGROUP_SIZE } from "./device.js";
import { fillShader } from "./shader-text.js";

/** The units that the device sums. Batches start at multiples of it, so no sum depends on them. */
export const BLOCK_SIZE = 256;

const WORDS_PER_SUMS = 12;

const CODE = long + fillShader(reduce, { blockSize: BLOCK_SIZE, workgroupSize: WORKGROUP_SIZE });

/** Whole numbers on the device: all the cells of one unit, then those of the next. */
export interface WholeSamples {
  buffer: GPUBuffer;
  first: number;
  units: number;
  /** What the numbers of each cell are multiplied by. */
  scales: Float64Array;
  kurtosis: boolean;
}

function writeCell(
  moments: Moments,
  cell: number,
  sums: DataView,
  at: number,
  scale: number,
): void {
  const word = (index: number): number => sums.getUint32(at + 4 * index, true);
  const { count } = moments;
  const squares = word(0) + 2 ** 16 * word(1) + (2 ** 32 * word(2) + 2 ** 48 * word(3));
  const shift = (word(4) + 2 ** 16 * (word(5) | 0)) / count;
  moments.mean[cell] = scale * ((word(8) | 0) + shift);
  moments.squares[cell] = scale ** 2 * Math.max(0, squares - count * shift ** 2);
  if (moments.cubes.length === 0) return;
  const cubes = 2 ** 24 * sums.getFloat32(at + 24, true);
  const fourths = 2 ** 32 * sums.getFloat32(at + 28, true);
  moments.cubes[cell] = scale ** 3 * (cubes - 3 * shift * squares + 2 * count * shift ** 3);
  moments.fourths[cell] =
    scale ** 4 * (fourths - 4 * shift * cubes + 6 * shift ** 2 * squares - 3 * count * shift ** 4);
}

/** The nodes of a MomentTree over the samples. */
export async function reduceOnDevice(device: Device, samples: WholeSamples): Promise<Moments[]> {
  const { first, units, scales, kurtosis } = samples;
  const pipeline = await device.pipeline(CODE, ["uniform", "read-only-storage", "storage"]);
  const invocations = Math.ceil(units / BLOCK_SIZE) * scales.length;
  const bytes = 4 * WORDS_PER_SUMS * invocations;
  const read = await device.withBuffers((allocate) => {
    const shape = allocate(Uint32Array.of(units, scales.length), "uniform");
    const buffer = allocate(bytes);
    const buffers = [shape, samples.buffer, buffer];
    return device.submit([{ pipeline, buffers, invocations }], [{ buffer, bytes }]);
  });
  const sums = new DataView(read);
  const tree = new MomentTree();
  for (let done = 0, at = 0; done < units; done += BLOCK_SIZE) {
    const block = emptyMoments(first + done, scales.length, kurtosis);
    block.count = Math.min(BLOCK_SIZE, units - done);
    for (let cell = 0; cell < scales.length; cell++, at += 4 * WORDS_PER_SUMS) {
      writeCell(block, cell, sums, at, scales[cell]);
    }
    tree.addNode(block);
  }
  return tree.nodes;
}
