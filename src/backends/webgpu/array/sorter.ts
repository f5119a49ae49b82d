// The host's side of shaders/methods/population/array/sort.wgsl: the dispatches that rank the chains of many arrays.
import ranks from "../../../../shaders/methods/population/array/ranks.wgsl";
import sort from "../../../../shaders/methods/population/array/sort.wgsl";
import type { SortLevel } from "../../../numerics/qmc/ranking.js";
import type { AdapterKind } from "../device/adapters.js";
import { type Allocate, type Device, type Dispatch, WORKGROUP_SIZE } from "../device/device.js";
import { fillShader } from "../printer/text/shader-text.js";

const CODE = ranks + fillShader(sort, { workgroupSize: WORKGROUP_SIZE });

const Task = { count: 0, sumChunks: 1, sumTotals: 2, list: 3, group: 4 } as const;

/** `SortShape`, padded as a uniform is. */
const SHAPE_WORDS = 12;

/** The most words that a chain takes in the buffer, beside its keys. */
export const SORT_WORDS_PER_CHAIN = 4;

export interface SortOrder {
  arrays: number;
  /** An array has 2^bits chains. */
  bits: number;
  levels: readonly SortLevel[];
  mostDigitBits: number;
}

/**
 * A lane counts a tile of twice as many chains as there are digits. Software does best with one
 * pass of few long lanes, and hardware needs many short ones. The ranks are the same.
 */
export function mostDigitBitsOn(kind: AdapterKind): number {
  return kind === "hardware" ? 6 : 12;
}

export class Sorter {
  /** The keys go at its start, by level and then by chain. */
  readonly buffer: GPUBuffer;
  /** The words of `SortShape`. */
  readonly shape = new Uint32Array(SHAPE_WORDS);
  /** After these `rankOf` gives each chain's rank within its array. They use up the keys. */
  readonly dispatches: Dispatch[] = [];
  /** After this one, the chains are listed in order of rank from word `orderStart` on. */
  readonly listing: Dispatch;
  readonly orderStart: number;

  static async create(device: Device, order: SortOrder, allocate: Allocate): Promise<Sorter> {
    return new Sorter(await device.pipeline(CODE), order, allocate);
  }

  private constructor(
    private readonly pipeline: GPUComputePipeline,
    { arrays, bits, levels, mostDigitBits }: SortOrder,
    private readonly allocate: Allocate,
  ) {
    const chains = arrays << bits;
    const widest = Math.max(1, ...levels.map(({ groupBits, keyBits }) => groupBits + keyBits));
    const digitBits = Math.ceil(widest / Math.ceil(widest / Math.min(mostDigitBits, bits)));
    const tileBits = Math.min(bits, digitBits + 1);
    const counterBits = bits - tileBits + digitBits;
    const chunkBits = Math.ceil(counterBits / 2);
    const chunks = arrays << (counterBits - chunkBits);
    const places = Math.max(1, levels.length) * chains;
    const [order, counters] = [places + chains, places + 2 * chains];
    const totals = counters + (arrays << counterBits);
    this.shape.set([chains, bits, tileBits, digitBits, counterBits, chunkBits]);
    this.shape.set([places, order, counters, totals], 6);
    this.buffer = allocate(4 * (totals + chunks));
    this.orderStart = order;
    this.listing = this.stage(Task.list, chains);

    const sums = [this.stage(Task.sumChunks, chunks), this.stage(Task.sumTotals, arrays)];
    levels.forEach(({ groupBits, keyBits }, level) => {
      const stage = (task: number, invocations: number, shift: number): Dispatch =>
        this.stage(task, invocations, [level * chains, shift, groupBits, keyBits]);
      if (groupBits > 0) this.dispatches.push(stage(Task.group, chains, 0));
      for (let shift = 0; shift < groupBits + keyBits; shift += digitBits) {
        if (shift > 0) this.dispatches.push(this.listing);
        this.dispatches.push(stage(Task.count, chains >> tileBits, shift), ...sums);
      }
    });
  }

  private stage(task: number, invocations: number, rest = [0, 0, 0, 0]): Dispatch {
    const words = Uint32Array.of(...this.shape, task, invocations, ...rest);
    const buffers = [this.allocate(words, "uniform"), this.buffer];
    return { pipeline: this.pipeline, buffers, invocations };
  }
}
