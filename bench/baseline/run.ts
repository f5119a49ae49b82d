import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { loadModel } from "../../src/node/index.js";
import type { Case } from "../cases.js";
import { interleaved } from "../rounds.js";
import { medianTiming, type Timing } from "../timing.js";
import { laneBaselineSource } from "./generate-lanes.js";
import { baselineSource } from "./generate.js";

const COMPILER = process.env.CXX ?? "c++";
const FLAGS = ["-O3", "-march=native", "-std=c++17", "-Ibench/baseline"];

/** Without `errno`, a square root can be taken of a whole vector. */
const BASELINES = {
  scalar: { sourceOf: baselineSource, flags: FLAGS },
  vector: { sourceOf: laneBaselineSource, flags: [...FLAGS, "-fno-math-errno"] },
};

/** If there is a compiler. */
export function compilerVersion(): string | undefined {
  const { status, stdout } = spawnSync(COMPILER, ["--version"], { encoding: "utf8" });
  return status === 0 ? stdout.split("\n")[0].trim() : undefined;
}

/** Generates and compiles the C++ baseline. Within `use`, `time` runs it for so many seconds. */
export async function withBaseline<Result>(
  work: Case,
  use: (time: (seconds: number) => Timing) => Promise<Result>,
  kind: keyof typeof BASELINES = "scalar",
): Promise<Result> {
  const { sourceOf, flags } = BASELINES[kind];
  const model = await loadModel(work.file);
  const prepared = prepareFromText(model, { amounts: "whole", observe: [work.observe] });
  const folder = mkdtempSync(join(tmpdir(), "manyleap-baseline-"));
  try {
    const program = join(folder, "baseline");
    const input = sourceOf(prepared, work);
    execFileSync(COMPILER, [...flags, "-o", program, "-x", "c++", "-"], { input });
    const limits = { encoding: "utf8", timeout: 120_000 } as const;
    return await use((seconds) => JSON.parse(execFileSync(program, [String(seconds)], limits)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function timeBaseline(work: Case): Promise<Timing> {
  return withBaseline(work, async (time) => medianTiming((await interleaved([() => time(1)]))[0]));
}
