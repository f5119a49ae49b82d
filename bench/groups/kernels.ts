// Each kernel against both baselines: scalar C++ in f64, and C++ with a path in each lane, in f32.
import { rounded } from "../../src/results/layout.js";
import { withBaseline } from "../baseline/run.js";
import { type Case, gene, geneLeaps, oscillator } from "../cases.js";
import type { Context, Group, Line } from "../group.js";
import { interleaved, medianRatio } from "../rounds.js";
import {
  calibratedSimulate,
  checkAgreement,
  medianTiming,
  pathsPerSecond,
  type Timing,
} from "../timing.js";

const SECONDS = 1;

type Targets = Partial<Record<"gpu" | "wasm" | "cpu", number>>;

/** The targets are against the scalar baseline. */
const races: [Case, Targets][] = [
  [gene, { gpu: 2.5, wasm: 3.5, cpu: 0.7 }],
  [oscillator, { gpu: 4, wasm: 3.5, cpu: 0.5 }],
  [geneLeaps, { gpu: 2.5, wasm: 2.5 }],
];

function pace(timings: Timing[]): string {
  const { seconds, steps } = medianTiming(timings);
  return `${rounded((1e9 * seconds) / steps, 3)} ns`;
}

/**
 * Exact paths report at the default 101 times, and leaps at the last alone. The CPU has one thread,
 * like the baselines, since each call would start its workers and compile for them again.
 */
async function* raced(work: Case, targets: Targets, { has }: Context): AsyncIterable<Line> {
  const backends = (["gpu", "wasm", "cpu"] as const).filter(
    (name) => has.adapter || name !== "gpu",
  );
  const measurements: (() => Promise<Timing>)[] = [];
  for (const backend of backends) {
    const options = { backend, threads: 1, ...(work.steps && { times: [work.until] }) };
    measurements.push((await calibratedSimulate(work, options, SECONDS)).measure);
  }
  const timings = has.compiler
    ? await withBaseline(work, (scalar) =>
        withBaseline(
          work,
          (vector) => interleaved([...measurements, () => scalar(SECONDS), () => vector(SECONDS)]),
          "vector",
        ),
      )
    : await interleaved(measurements);
  const baselines = timings.slice(backends.length);
  for (const [at, backend] of backends.entries()) {
    const ours = medianTiming(timings[at]);
    const line = { name: `${work.name}, ${backend}`, traffic: ours.traffic };
    const own = `${pace(timings[at])} a step`;
    if (!has.compiler) {
      yield { ...line, value: pathsPerSecond(ours), unit: "paths/s", detail: own };
      continue;
    }
    const [scalar, vector] = baselines.map((baseline) => {
      checkAgreement(work, ours, medianTiming(baseline));
      return medianRatio(timings[at].map(pathsPerSecond), baseline.map(pathsPerSecond));
    });
    const paces = `scalar ${pace(baselines[0])}, vector ${pace(baselines[1])}`;
    const detail = `${rounded(vector, 2)} × vector C++; ${own}; ${paces}`;
    yield { ...line, value: scalar, unit: "× scalar C++", atLeast: targets[backend], detail };
  }
}

export const kernels: Group = {
  name: "kernels",
  async *lines(context) {
    for (const [work, targets] of races) yield* raced(work, targets, context);
  },
};
