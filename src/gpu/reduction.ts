// The host's side of shaders/reduce.wgsl: from exact sums over blocks of units to their moments.
import long from "../../shaders/long.wgsl";
import reduce from "../../shaders/reduce.wgsl";
import type { Piece } from "../methods/points.js";
import { type Moments, MomentTree } from "../numerics/moments.js";
import { type Device, WORKGROUP_SIZE } from "./device.js";
import { fillShader } from "./shader-text.js";

/** The units that the device sums. Batches start at multiples of it, so no sum depends on them. */
export const BLOCK_SIZE = 256;

const BYTES_PER_SUMS = 48;

const CODE = long + fillShader(reduce, { workgroupSize: WORKGROUP_SIZE });
const BINDINGS = ["uniform", "read-only-storage", "read-only-storage", "storage"] as const;

/** Whole numbers on the device: all the cells of one unit, then those of the next. */
export interface WholeSamples {
  buffer: GPUBuffer;
  units: number;
  /** What the numbers of each cell are multiplied by. */
  scales: Float64Array;
  kurtosis: boolean;
}

export interface Block {
  /** Among the blocks of the batch. */
  index: number;
  /** Its first unit, as its point counts it and as the batch does. */
  first: number;
  lane: number;
  units: number;
}

/** The blocks of each piece. */
export function blocksOf(pieces: readonly Piece[]): Block[][] {
  let [index, lane] = [0, 0];
  return pieces.map(({ first, count }) =>
    Array.from({ length: Math.ceil(count / BLOCK_SIZE) }, (_, at) => {
      const units = Math.min(BLOCK_SIZE, count - at * BLOCK_SIZE);
      lane += units;
      return { index: index++, first: first + at * BLOCK_SIZE, lane: lane - units, units };
    }),
  );
}

/** The `Sums` of every block and cell, as they come from the device. */
export class BlockSums {
  private readonly words: Uint32Array;
  private readonly reals: Float32Array;

  private constructor(
    private readonly samples: WholeSamples,
    bytes: ArrayBuffer,
  ) {
    this.words = new Uint32Array(bytes);
    this.reals = new Float32Array(bytes);
  }

  static async of(device: Device, samples: WholeSamples, blocks: Block[]): Promise<BlockSums> {
    const pipeline = await device.pipeline(CODE, BINDINGS);
    const invocations = blocks.length * samples.scales.length;
    const bytes = BYTES_PER_SUMS * invocations;
    const starts = Uint32Array.from([...blocks.map(({ lane }) => lane), samples.units]);
    const read = await device.withBuffers((allocate) => {
      const shape = allocate(Uint32Array.of(blocks.length, samples.scales.length), "uniform");
      const buffer = allocate(bytes);
      const buffers = [shape, samples.buffer, allocate(starts), buffer];
      return device.submit([{ pipeline, buffers, invocations }], [{ buffer, bytes }]);
    });
    return new BlockSums(samples, read);
  }

  /** The nodes of a MomentTree over the blocks of one piece. */
  nodes(blocks: readonly Block[]): Moments[] {
    const { scales, kurtosis } = this.samples;
    const tree = new MomentTree();
    for (const block of blocks) {
      const moments = tree.blank(block.first, scales.length, kurtosis);
      moments.count = block.units;
      for (let cell = 0; cell < scales.length; cell++) this.writeCell(moments, block, cell);
      tree.addNode(moments);
    }
    return tree.nodes;
  }

  /** The least and the greatest whole number of a cell. */
  range(blocks: readonly Block[], cell: number): [least: number, most: number] {
    let [least, most] = [Infinity, -Infinity];
    for (const block of blocks) {
      const at = this.placeOf(block, cell);
      least = Math.min(least, this.words[at + 9] | 0);
      most = Math.max(most, this.words[at + 10] | 0);
    }
    return [least, most];
  }

  private placeOf({ index }: Block, cell: number): number {
    return ((index * this.samples.scales.length + cell) * BYTES_PER_SUMS) / 4;
  }

  private writeCell(moments: Moments, block: Block, cell: number): void {
    const { words, reals } = this;
    const { count } = moments;
    const at = this.placeOf(block, cell);
    const scale = this.samples.scales[cell];
    const high = 2 ** 32 * words[at + 2] + 2 ** 48 * words[at + 3];
    const squares = words[at] + 2 ** 16 * words[at + 1] + high;
    const shift = (words[at + 4] + 2 ** 16 * (words[at + 5] | 0)) / count;
    moments.mean[cell] = scale * ((words[at + 8] | 0) + shift);
    moments.squares[cell] = scale ** 2 * Math.max(0, squares - count * shift ** 2);
    if (moments.cubes.length === 0) return;
    const cubes = 2 ** 24 * reals[at + 6];
    const fourths = 2 ** 32 * reals[at + 7];
    const corrections = 6 * shift ** 2 * squares - 3 * count * shift ** 4;
    moments.cubes[cell] = scale ** 3 * (cubes - 3 * shift * squares + 2 * count * shift ** 3);
    moments.fourths[cell] = scale ** 4 * (fourths - 4 * shift * cubes + corrections);
  }
}
