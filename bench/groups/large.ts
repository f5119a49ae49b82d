import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { rounded } from "../../src/results/layout.js";
import type { RunRecord } from "../../src/results/types.js";
import { loadModel, simulate, sweep } from "../../src/node/index.js";
import { gene } from "../cases.js";
import { timed, type Timed } from "../clock.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Group, Line } from "../group.js";

type Backend = "cpu" | "gpu";
type Trial = (trial: number) => Promise<{ run: RunRecord }>;

const TRIALS = 3;
const POINTS = 1000;
/** Enough for a few CPU seconds. */
const PATHS = { gpu: 64_000, cpu: 16_000 };

/** The least nanoseconds a step of each, over trials in which they take turns. */
async function race(...runners: Trial[]): Promise<Timed<number>[]> {
  const least: Timed<number>[] = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    for (const [at, runner] of runners.entries()) {
      const spent = await timed(() => runner(trial));
      const result = (1e9 * spent.seconds) / spent.result.run.steps;
      if (trial === 0 || result < least[at].result) least[at] = { ...spent, result };
    }
  }
  return least;
}

async function* overheads(backend: Backend, folder: string): AsyncIterable<Line> {
  const model = await loadModel(gene.file);
  const options = { until: gene.until, paths: PATHS[backend], seed: 1, backend };
  const [plain, swept, kept] = await race(
    () => simulate(model, options),
    () =>
      sweep(model, { ...options, paths: options.paths / POINTS, vary: { k1: `24:26:${POINTS}` } }),
    (trial) => simulate(model, { ...options, checkpoint: join(folder, `${backend}-${trial}`) }),
  );
  const beside = ({ result }: Timed<number>): string =>
    `${rounded(result, 3)} ns a step; plain ${rounded(plain.result, 3)}`;
  yield {
    name: `sweep of 1,000 points, gene, ${backend}`,
    value: swept.result / plain.result,
    unit: "× simulate",
    atMost: 1.2,
    detail: `${options.paths / POINTS} paths a point: ${beside(swept)}`,
    traffic: swept.traffic,
  };
  yield {
    name: `checkpoints, gene, ${backend}`,
    value: kept.result / plain.result,
    unit: "× simulate",
    atMost: 1.03,
    detail: beside(kept),
    traffic: kept.traffic,
  };
}

function saving(backend: Backend, folder: string): Line {
  // 310,000 paths × 101 times × 4 species × 8 bytes; short paths, so that it takes seconds.
  const options = { until: 0.05, paths: 310_000, savePaths: join(folder, "paths.npy"), seed: 1 };
  const { peakMegabytes, traffic } = inFreshProcess("simulate", gene.file, { ...options, backend });
  return {
    name: `memory, saving paths, ${backend}`,
    value: peakMegabytes,
    unit: "MB",
    atMost: 400,
    detail: `${rounded(statSync(options.savePaths).size / 1e9, 3)} GB written`,
    traffic,
  };
}

export const large: Group = {
  name: "large",
  async *lines({ backends }) {
    const folder = mkdtempSync(join(tmpdir(), "manyleap-bench-"));
    try {
      for (const backend of backends) {
        yield* overheads(backend, folder);
        yield saving(backend, folder);
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
