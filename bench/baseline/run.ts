import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { loadModel } from "../../src/node/index.js";
import type { Case } from "../cases.js";
import { SECONDS_PER_TIMING, type Timing } from "../timing.js";
import { baselineSource } from "./generate.js";

const FLAGS = ["-O3", "-march=native", "-std=c++17", "-Ibench/baseline"];

/** Generates, compiles and times the C++ baseline. The compiler is $CXX, or else c++. */
export async function timeBaseline(work: Case): Promise<Timing> {
  const model = await loadModel(work.file);
  const prepared = prepareFromText(model, { amounts: "whole", observe: [work.observe] });
  const folder = mkdtempSync(join(tmpdir(), "manyleap-baseline-"));
  try {
    const program = join(folder, "baseline");
    const input = baselineSource(prepared, work);
    execFileSync(process.env.CXX ?? "c++", [...FLAGS, "-o", program, "-x", "c++", "-"], { input });
    const limits = { encoding: "utf8", timeout: 120_000 } as const;
    return JSON.parse(execFileSync(program, [String(SECONDS_PER_TIMING)], limits));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
