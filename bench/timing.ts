import type { Traffic } from "../src/backends/webgpu/device/traffic.js";
import { loadModel, simulate, type SimulateOptions } from "../src/node/index.js";
import type { Case } from "./cases.js";
import { timed } from "./clock.js";

export interface Timing {
  paths: number;
  steps: number;
  seconds: number;
  /** Of the case's observable at the end. */
  mean: number;
  variance: number;
  /** Between host and device, on WebGPU. */
  traffic?: Traffic;
}

export const SECONDS_PER_TIMING = 2;

const FIRST_PATHS = 256;
const MOST_TRIALS = 12;

/** The one of the middle speed. */
export function medianTiming(timings: readonly Timing[]): Timing {
  return [...timings].sort((a, b) => pathsPerSecond(a) - pathsPerSecond(b))[timings.length >> 1];
}

export function pathsPerSecond({ paths, seconds }: Timing): number {
  return paths / seconds;
}

/** Finds how many paths of `simulate` take `seconds`. Smaller runs come first, and pay for the compiling. */
export async function calibratedSimulate(
  work: Case,
  options: SimulateOptions,
  seconds: number,
): Promise<{ timing: Timing; measure: () => Promise<Timing> }> {
  const model = await loadModel(work.file);
  const { until, steps, observe } = work;
  let paths = FIRST_PATHS;
  const measure = async (): Promise<Timing> => {
    const all = { until, method: steps ? "tau" : "direct", steps, paths, seed: 1, ...options };
    const { result, seconds: spent, traffic } = await timed(() => simulate(model, all));
    const course = result.observables.find(({ name }) => name === observe);
    const [mean, sd] = [course?.mean.at(-1) ?? NaN, course?.sd.at(-1) ?? NaN];
    return { paths, steps: result.run.steps, seconds: spent, mean, variance: sd ** 2, traffic };
  };
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const timing = await measure();
    if (trial > 0 && timing.seconds >= seconds) return { timing, measure };
    paths *= 2 ** Math.max(0, Math.min(4, Math.ceil(Math.log2(seconds / timing.seconds))));
  }
  throw new Error(`${work.name} is too quick to time.`);
}

/** Times `simulate` of every species. */
export async function timeSimulate(
  work: Case,
  options: SimulateOptions,
  seconds = SECONDS_PER_TIMING,
): Promise<Timing> {
  return (await calibratedSimulate(work, options, seconds)).timing;
}

/** A fast wrong answer is no result. */
export function checkAgreement(work: Case, ours: Timing, baseline: Timing): void {
  const error = Math.sqrt(ours.variance / ours.paths + baseline.variance / baseline.paths);
  if (Math.abs(ours.mean - baseline.mean) <= 5 * error) return;
  throw new Error(`${work.name}: the mean is ${ours.mean}, and the baseline's ${baseline.mean}.`);
}
