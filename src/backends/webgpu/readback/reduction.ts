// The host's side of shaders/readback/reduce.wgsl: from exact sums over blocks of replicates to their moments.
import long from "../../../../shaders/numerics/long.wgsl";
import reduce from "../../../../shaders/readback/reduce.wgsl";
import { type Moments, MomentTree } from "../../../numerics/statistics/moments.js";
import type { Piece } from "../../points.js";
import {
  type Allocate,
  type Device,
  type Dispatch,
  type Readback,
  WORKGROUP_SIZE,
} from "../device/device.js";
import { fillShader } from "../printer/text/shader-text.js";

/** The number of replicates in one sum on the device. Batches start at its multiples, so no sum depends on the batches. */
export const BLOCK_SIZE = 256;

const BYTES_PER_SUMS = 48;

const [WHOLE_CODE, REAL_CODE] = [false, true].map(
  (isReal) => long + fillShader(reduce, { workgroupSize: WORKGROUP_SIZE, isReal }),
);

/** Stands for `Device.submit`, so that a caller can put work of its own into the same round trip. */
export type Submit = Device["submit"];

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
      const block = { index: index++, first: first + at * BLOCK_SIZE, lane, replicates };
      lane += replicates;
      return block;
    }),
  );
}

/** The dispatch that sums samples over blocks, and its result. Real samples come with their `accuracies`. */
export async function reduction(
  { device, allocate }: { device: Device; allocate: Allocate },
  samples: { buffer: GPUBuffer; entries: number; accuracies?: GPUBuffer },
  blocks: readonly ReplicateBlock[],
): Promise<{ dispatch: Dispatch; part: Readback }> {
  const { buffer, entries, accuracies } = samples;
  const pipeline = await device.pipeline(accuracies ? REAL_CODE : WHOLE_CODE);
  const invocations = blocks.length * entries;
  const last = blocks[blocks.length - 1];
  const starts = Uint32Array.from([...blocks.map(({ lane }) => lane), last.lane + last.replicates]);
  const shape = allocate(Uint32Array.of(blocks.length, entries), "uniform");
  const bytes = BYTES_PER_SUMS * invocations;
  const part = { buffer: allocate(bytes), bytes };
  const buffers = [
    shape,
    buffer,
    allocate(starts),
    part.buffer,
    ...(accuracies ? [accuracies] : []),
  ];
  return { dispatch: { pipeline, buffers, invocations }, part };
}

/** The moments of blocks of replicates. */
export interface BlockMoments {
  readonly entries: number;
  readonly kurtosis: boolean;
  /** Fills in a node whose `first` and `count` are the block's. */
  write(moments: Moments, block: ReplicateBlock): void;
}

/** The nodes of a MomentTree over the blocks of one piece. */
export function treeOf(source: BlockMoments, blocks: readonly ReplicateBlock[]): Moments[] {
  const tree = new MomentTree();
  for (const block of blocks) {
    const moments = tree.blank(block.first, source.entries, source.kurtosis);
    moments.count = block.replicates;
    source.write(moments, block);
    tree.addNode(moments);
  }
  return tree.nodes;
}

/** The `Sums` of every block and entry, as they come from the device. */
export class BlockSums implements BlockMoments {
  readonly entries: number;
  readonly kurtosis: boolean;
  private readonly words: Uint32Array;
  private readonly reals: Float32Array;

  /** `scaleOf` gives what the whole numbers of an entry in a block are multiplied by. */
  constructor(
    bytes: ArrayBuffer,
    shape: { entries: number; kurtosis: boolean },
    private readonly scaleOf: (block: number, entry: number) => number,
  ) {
    ({ entries: this.entries, kurtosis: this.kurtosis } = shape);
    this.words = new Uint32Array(bytes);
    this.reals = new Float32Array(bytes);
  }

  static async of(
    device: Device,
    { buffer, scales, kurtosis }: WholeSamples,
    blocks: ReplicateBlock[],
    submit: Submit = device.submit.bind(device),
  ): Promise<BlockSums> {
    const entries = scales.length;
    const read = await device.withBuffers(async (allocate) => {
      const { dispatch, part } = await reduction({ device, allocate }, { buffer, entries }, blocks);
      return submit([dispatch], [part]);
    });
    return new BlockSums(read, { entries, kurtosis }, (_, entry) => scales[entry]);
  }

  write(moments: Moments, block: ReplicateBlock): void {
    for (let entry = 0; entry < this.entries; entry++) this.writeEntry(moments, block, entry);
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
    return ((index * this.entries + entry) * BYTES_PER_SUMS) / 4;
  }

  private writeEntry(moments: Moments, block: ReplicateBlock, entry: number): void {
    const { words, reals } = this;
    const { count } = moments;
    const at = this.placeOf(block, entry);
    const scale = this.scaleOf(block.index, entry);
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
