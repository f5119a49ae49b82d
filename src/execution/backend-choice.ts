// Which backend `auto` takes: from the network, a few counted paths and the kind of adapter.
import type { BackendName, Job } from "../backends/contract.js";
import { MOST_WRITTEN_REACTIONS, tabulated } from "../compiler/tabulation.js";
import { nodesOf } from "../model/expression.js";
import type { Network } from "../model/network.js";
import { pooled, type Moments } from "../numerics/statistics/moments.js";
import { priceLists, replicateCost } from "./costs.js";
import type { Platform } from "./platform.js";
import { PROBE_STREAMS, probeSummary } from "./probe.js";
import { sharedGpu } from "./shared-gpu.js";

/** A study's size, in paths of a typical job. */
export interface Workload {
  job: Job;
  /** A number, or a rough one from the moments of a few paths. */
  paths: number | ((probe: Moments) => number);
  /** Takes the paths to be long, without drawing any. */
  isLong?: boolean;
}

export interface BackendChoice {
  backend: BackendName;
  /** To follow "since". */
  reason: string;
  /** The work would have gone to a fast adapter. */
  lacksAdapter?: boolean;
}

/** About what it takes to load the driver and compile a kernel, at the CPU's prices. */
const GPU_START_COST = 3e8;
/** And what each operand of a law that is written out adds to that, and to an event on the CPU. */
const COMPILING_COST = 3e6;
const OPERAND_COST = 0.3;
/** Past this many operands in all laws, a shader that writes them out takes minutes to compile. */
const MOST_OPERANDS = 3000;

const LEAST_GPU_PATHS = 256;
/** Past this a software adapter loses to the CPU's rejection method. */
const MOST_SOFTWARE_REACTIONS = 150;
/** Lanes that walk tables wait on memory, so only many of them keep a real GPU busy. */
const LEAST_TABLED_PATHS = 4096;
/** With more, the state of that many lanes does not fit into one buffer. */
const MOST_TABLED_REACTIONS = 4000;

const PROBE_PATHS = 16;
const PROBE_STEPS = 50_000;

const onCpu = (reason: string): BackendChoice => ({ backend: "cpu", reason });

function operandsOf({ reactions, events }: Network): number {
  const formulas = [
    ...reactions.map(({ propensity }) => propensity),
    ...events.flatMap(({ trigger, assignments }) => [
      trigger,
      ...assignments.map(({ value }) => value),
    ]),
  ];
  return nodesOf(formulas).reduce(
    (sum, node) => sum + (node.kind === "apply" ? node.operands.length : 0),
    0,
  );
}

/** Why a network too large to write out is not for a device's tables, if it is not. */
function obstacleToTables({ job: { network, kernel }, paths }: Workload): string | undefined {
  const { length } = network.reactions;
  const isTabled = kernel.name === "direct" || kernel.name === "tau";
  if (!isTabled || length > MOST_TABLED_REACTIONS)
    return `${length} reactions are too many for a GPU to be faster`;
  if (typeof paths !== "number" || paths < LEAST_TABLED_PATHS) {
    return `on ${length} reactions a GPU needs ${LEAST_TABLED_PATHS} paths or more to be busy`;
  }
  const products = tabulated(network);
  return typeof products === "string" ? `a GPU's tables cannot hold ${products}` : undefined;
}

async function repaysStart(
  { job, paths }: Workload,
  operands: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const probe = {
    ...job,
    points: undefined,
    stream: PROBE_STREAMS.backendChoice,
    maxSteps: PROBE_STEPS,
  };
  const probed = typeof paths === "number" ? 2 : PROBE_PATHS;
  const summary = await probeSummary(probe, probed, { signal });
  // Its paths are long. Any other fault is for the study's own paths to find and report.
  if (!summary) return true;
  const count = typeof paths === "number" ? paths : paths(pooled(summary.moments));
  const steps = summary.tallies.steps / probed;
  const cost =
    count * (replicateCost(priceLists.cpu, job, steps) + OPERAND_COST * operands * steps);
  return count >= LEAST_GPU_PATHS && cost >= GPU_START_COST + COMPILING_COST * operands;
}

/** For a job that both backends can run. The adapter is looked for only if it might be used. */
export async function chooseBackend(
  platform: Platform,
  workload: Workload,
  signal?: AbortSignal,
): Promise<BackendChoice> {
  const { job, paths } = workload;
  const { length } = job.network.reactions;
  if (typeof paths === "number" && paths < LEAST_GPU_PATHS) {
    return onCpu(`fewer than ${LEAST_GPU_PATHS} paths do not keep a GPU busy`);
  }
  const isWrittenOut = length <= MOST_WRITTEN_REACTIONS;
  const obstacle = isWrittenOut ? undefined : obstacleToTables(workload);
  if (obstacle) return onCpu(obstacle);
  const operands = isWrittenOut ? operandsOf(job.network) : 0;
  if (operands > MOST_OPERANDS) return onCpu("the laws are too long for a shader to compile soon");
  if (!workload.isLong && !(await repaysStart(workload, operands, signal)))
    return onCpu("the work is too small to repay starting a GPU");

  const gpu = await sharedGpu(platform);
  const isAuto = job.kernel.name === "direct" && job.kernel.isAuto;
  const needsHardware = !isWrittenOut || (isAuto && length > MOST_SOFTWARE_REACTIONS);
  if (needsHardware && gpu?.kind !== "hardware")
    return onCpu(`on ${length} reactions only a hardware GPU is faster`);
  if (!gpu?.isFast) return { ...onCpu("no fast WebGPU adapter was found"), lacksAdapter: true };
  return { backend: "gpu", reason: `the work repays starting ${gpu.description}` };
}
