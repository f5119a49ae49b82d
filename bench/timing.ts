// Times are CPU seconds summed over threads, so that the number of cores does not count.
import type { GpuBackend } from "../src/gpu/backend.js";
import type { Traffic } from "../src/gpu/device.js";
import { loadModel, simulate, type SimulateOptions } from "../src/node/index.js";
import { nodePlatform } from "../src/node/platform.js";
import { sharedGpu } from "../src/run/shared-gpu.js";
import type { Case } from "./cases.js";

export interface Timing {
  paths: number;
  steps: number;
  cpuSeconds: number;
  /** Of the case's observable at the end. */
  mean: number;
  variance: number;
  /** Between host and device, on WebGPU. */
  traffic?: Traffic;
}

export const SECONDS_PER_TIMING = 2;

const FIRST_PATHS = 256;
const MOST_TRIALS = 12;

/** Since the process began. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function pathsPerSecond({ paths, cpuSeconds }: Timing): number {
  return paths / cpuSeconds;
}

/** The shared device's own counters, set back to 0. */
async function freshTraffic(): Promise<Traffic | undefined> {
  const gpu = await sharedGpu(nodePlatform);
  const zeros = { roundTrips: 0, bytesRead: 0, longestSeconds: 0 };
  return gpu?.use(async (backend) => Object.assign((backend as GpuBackend).traffic, zeros));
}

/** Times `simulate` of every species. Smaller runs come first, and pay for the compiling. */
export async function timeSimulate(
  work: Case,
  options: SimulateOptions,
  seconds = SECONDS_PER_TIMING,
): Promise<Timing> {
  const model = await loadModel(work.file);
  const { until, steps, observe } = work;
  const method = steps ? "tau" : "direct";
  for (let trial = 0, paths = FIRST_PATHS; trial < MOST_TRIALS; trial++) {
    const traffic = options.backend === "gpu" ? await freshTraffic() : undefined;
    const start = cpuSeconds();
    const result = await simulate(model, { until, method, steps, paths, seed: 1, ...options });
    const spent = cpuSeconds() - start;
    if (trial > 0 && spent >= seconds) {
      const course = result.observables.find(({ name }) => name === observe);
      const [mean, sd] = [course?.mean.at(-1) ?? NaN, course?.sd.at(-1) ?? NaN];
      const timing = { paths, steps: result.run.steps, cpuSeconds: spent, mean, variance: sd ** 2 };
      return { ...timing, traffic: traffic && { ...traffic } };
    }
    paths *= 2 ** Math.max(0, Math.min(4, Math.ceil(Math.log2(seconds / spent))));
  }
  throw new Error(`${work.name} is too quick to time.`);
}

/** A fast wrong answer is no result. */
export function checkAgreement(work: Case, ours: Timing, baseline: Timing): void {
  const error = Math.sqrt(ours.variance / ours.paths + baseline.variance / baseline.paths);
  if (Math.abs(ours.mean - baseline.mean) <= 5 * error) return;
  throw new Error(`${work.name}: the mean is ${ours.mean}, and the baseline's ${baseline.mean}.`);
}
