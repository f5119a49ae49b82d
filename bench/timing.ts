import type { Traffic } from "../src/backends/webgpu/device/device.js";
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

export function pathsPerSecond({ paths, seconds }: Timing): number {
  return paths / seconds;
}

const REPEATS = 3;

/** Whatever else a machine does only adds time, even CPU time, so the fastest timing is the truest. */
export async function fastestOf(time: () => Timing | Promise<Timing>): Promise<Timing> {
  const timings: Timing[] = [];
  while (timings.length < REPEATS) timings.push(await time());
  return timings.reduce((best, each) =>
    pathsPerSecond(each) > pathsPerSecond(best) ? each : best,
  );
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
    const all = { until, method, steps, paths, seed: 1, ...options };
    const { result, seconds: spent, traffic } = await timed(() => simulate(model, all));
    if (trial > 0 && spent >= seconds) {
      const course = result.observables.find(({ name }) => name === observe);
      const [mean, sd] = [course?.mean.at(-1) ?? NaN, course?.sd.at(-1) ?? NaN];
      return { paths, steps: result.run.steps, seconds: spent, mean, variance: sd ** 2, traffic };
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
