// The host's side of shaders/readback/reduce.wgsl: from exact sums over blocks of replicates to their moments.
import long from "../../../../shaders/numerics/long.wgsl";
import reduce from "../../../../shaders/readback/reduce.wgsl";
import { type Moments, MomentTree } from "../../../numerics/statistics/moments.js";
import type { Piece } from "../../points.js";
import { type Device, WORKGROUP_SIZE } from "../device/device.js";
import { fillShader } from "../printer/text/shader-text.js";

/** The number of replicates in one sum on the device. Batches start at its multiples, so no sum depends on the batches. */
export const BLOCK_SIZE = 256;

const BYTES_PER_SUMS = 48;

const CODE = long + fillShader(reduce, { workgroupSize: WORKGROUP_SIZE });

/** Whole numbers on the device: all the entries of one replicate, then those of the next. */
export interface WholeSamples {
  buffer: GPUBuffer;
  replicates: number;
  /** What the numbers of each entry are multiplied by. */
  scales: Float64Array;
  kurtosis: boolean;
}

export interface ReplicateBlock {
  /** Among the blocks of the batch. */
  index: number;
  /** The block's first replicate: `first` counts from the start of its sweep point, and `lane` from that of the batch. */
  first: number;
  lane: number;
  replicates: number;
}

/** The blocks of each piece. */
export function blocksOf(pieces: readonly Piece[]): ReplicateBlock[][] {
  let [index, lane] = [0, 0];
  return pieces.map(({ first, count }) =>
    Array.from({ length: Math.ceil(count / BLOCK_SIZE) }, (_, at) => {
      const replicates = Math.min(BLOCK_SIZE, count - at * BLOCK_SIZE);
      lane += replicates;
      return {
        index: index++,
        first: first + at * BLOCK_SIZE,
        lane: lane - replicates,
        replicates,
      };
    }),
  );
}

/** The `Sums` of every block and entry, as they come from the device. */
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

  static async of(
    device: Device,
    samples: WholeSamples,
    blocks: ReplicateBlock[],
  ): Promise<BlockSums> {
    const pipeline = await device.pipeline(CODE);
    const invocations = blocks.length * samples.scales.length;
    const bytes = BYTES_PER_SUMS * invocations;
    const starts = Uint32Array.from([...blocks.map(({ lane }) => lane), samples.replicates]);
    const read = await device.withBuffers((allocate) => {
      const shape = allocate(Uint32Array.of(blocks.length, samples.scales.length), "uniform");
      const buffer = allocate(bytes);
      const buffers = [shape, samples.buffer, allocate(starts), buffer];
      return device.submit([{ pipeline, buffers, invocations }], [{ buffer, bytes }]);
    });
    return new BlockSums(samples, read);
  }

  /** The nodes of a MomentTree over the blocks of one piece. */
  nodes(blocks: readonly ReplicateBlock[]): Moments[] {
    const { scales, kurtosis } = this.samples;
    const tree = new MomentTree();
    for (const block of blocks) {
      const moments = tree.blank(block.first, scales.length, kurtosis);
      moments.count = block.replicates;
      for (let entry = 0; entry < scales.length; entry++) this.writeEntry(moments, block, entry);
      tree.addNode(moments);
    }
    return tree.nodes;
  }

  /** The least and the greatest whole number of an entry. */
  range(blocks: readonly ReplicateBlock[], entry: number): [least: number, most: number] {
    let [least, most] = [Infinity, -Infinity];
    for (const block of blocks) {
      const at = this.placeOf(block, entry);
      least = Math.min(least, this.words[at + 9] | 0);
      most = Math.max(most, this.words[at + 10] | 0);
    }
    return [least, most];
  }

  private placeOf({ index }: ReplicateBlock, entry: number): number {
    return ((index * this.samples.scales.length + entry) * BYTES_PER_SUMS) / 4;
  }

  private writeEntry(moments: Moments, block: ReplicateBlock, entry: number): void {
    const { words, reals } = this;
    const { count } = moments;
    const at = this.placeOf(block, entry);
    const scale = this.samples.scales[entry];
    const high = 2 ** 32 * words[at + 2] + 2 ** 48 * words[at + 3];
    const squares = words[at] + 2 ** 16 * words[at + 1] + high;
    const shift = (words[at + 4] + 2 ** 16 * (words[at + 5] | 0)) / count;
    moments.mean[entry] = scale * ((words[at + 8] | 0) + shift);
    moments.squares[entry] = scale ** 2 * Math.max(0, squares - count * shift ** 2);
    if (moments.cubes.length === 0) return;
    const cubes = 2 ** 24 * reals[at + 6];
    const fourths = 2 ** 32 * reals[at + 7];
    const corrections = 6 * shift ** 2 * squares - 3 * count * shift ** 4;
    moments.cubes[entry] = scale ** 3 * (cubes - 3 * shift * squares + 2 * count * shift ** 3);
    moments.fourths[entry] = scale ** 4 * (fourths - 4 * shift * cubes + corrections);
  }
}
