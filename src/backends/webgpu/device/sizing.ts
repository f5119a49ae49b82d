// How many lanes a batch may have, and how many outputs they hold at a time.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import { type BatchLimits, entryCount } from "../../contract.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import type { AdapterKind } from "./adapters.js";
import { routeOf } from "../readback/collector.js";
import { observerOf } from "../readback/observer.js";
import { MOST_BINDING_BYTES } from "./device.js";
import { BLOCK_SIZE } from "../readback/reduction.js";
import { wordsPerSet } from "../runtime/parameter-words.js";

interface Capacity {
  /** The lanes that keep the device busy, and those beyond which nothing is gained. */
  least: number;
  most: number;
  /** For the largest buffer of a batch. A software adapter's buffers are the host's memory. */
  bytes: number;
}

const SOFTWARE: Capacity = { least: 1024, most: 2 ** 14, bytes: 8 * 2 ** 20 };
/** A batch lasts as long as its longest path, so a card gets as many paths at once as it has room for. */
const HARDWARE: Capacity = { least: 2 ** 20, most: 2 ** 20, bytes: MOST_BINDING_BYTES };

/** For the f64 values of a batch whose trajectories the host keeps, and for those of one block. */
const MOST_SAMPLE_BYTES = 32 * 2 ** 20;
const MOST_BLOCK_BYTES = 2 ** 28;

/** What the host takes in at once where it evaluates the observables itself. */
const MOST_HOST_ENTRIES = 2 ** 20;

function capacityOf(kind: AdapterKind): Capacity {
  return kind === "hardware" ? HARDWARE : SOFTWARE;
}

export function inBlocks(lanes: number): number {
  return Math.max(1, Math.floor(lanes / BLOCK_SIZE)) * BLOCK_SIZE;
}

/** The words that a lane takes at each output, in the larger of its samples and the values made of them. */
export function wordsPerOutput(program: GpuProgram): number {
  const values = observerOf(program) ? program.job.network.observables.length : 0;
  return Math.max(program.sampleWords, values);
}

export function batchLimits(program: GpuProgram, kind: AdapterKind): BatchLimits {
  const { job, shader } = program;
  const { least, most, bytes } = capacityOf(kind);
  const parameterWords = wordsPerSet(program) / (job.replicatesPerSet ?? Infinity);
  const laneBytes = Math.max(
    4 * Math.max(shader.words, wordsPerOutput(program), parameterWords),
    program.tables?.stateBytes ?? 0,
  );
  const fitting = bytes / laneBytes;
  const trajectoryBytes = routeOf(program) === "trajectories" ? 8 * entryCount(job) : 0;
  if (BLOCK_SIZE * trajectoryBytes > MOST_BLOCK_BYTES) {
    throw beyondRange(`Keeping ${entryCount(job)} values of every path`);
  }
  // Every batch is then the same part of a block, so the sums still do not depend on the split.
  const few = 2 ** Math.floor(Math.log2(MOST_BINDING_BYTES / laneBytes));
  if (few < BLOCK_SIZE) return { granule: few, least: few, most: few };
  const recorded = MOST_SAMPLE_BYTES / trajectoryBytes;
  const lanes = inBlocks(Math.min(most, fitting, recorded));
  return { granule: BLOCK_SIZE, least: Math.min(least, lanes), most: lanes };
}

export function windowLength(program: GpuProgram, kind: AdapterKind, lanes: number): number {
  const { job, sampleWords } = program;
  const isReducedOnDevice = routeOf(program) === "device";
  const onHost =
    MOST_HOST_ENTRIES / (lanes * Math.max(sampleWords, job.network.observables.length));
  const fitting =
    capacityOf(kind).bytes / (4 * Math.max(lanes, BLOCK_SIZE) * wordsPerOutput(program));
  const length = Math.floor(isReducedOnDevice ? fitting : Math.min(fitting, onHost));
  return Math.max(1, Math.min(length, job.times.length));
}
