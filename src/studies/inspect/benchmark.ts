// `doctor --benchmark`: runs each known answer on each backend of this machine, times it and checks it.
import type { BackendDescription } from "../../backends/description.js";
import { accelerators, reference } from "../../backends/index.js";
import type { Platform } from "../../execution/platform.js";
import type { RunControl } from "../../execution/session.js";
import { parseModel } from "../../formats/parse-model.js";
import { ManyleapError } from "../../model/errors.js";
import { significant } from "../../model/wording.js";
import type { Benchmark, BenchmarkRun, Estimate, RunRecord } from "../../results/types.js";
import { estimate } from "../estimate/index.js";
import { simulate } from "../simulate/index.js";
import { type KnownAnswer, knownAnswers } from "./known-answers.js";

const [FIRST_PATHS, MOST_PATHS] = [256, 2 ** 26];
const MOST_GROWTH = 16;
const MOST_TRIALS = 12;

/** The timed run takes about this share of its case's time. Compiling and sizing it take the rest. */
const TIMED_SHARE = 0.6;

/** A sound backend misses by more than this once in over a million runs. */
const MOST_STANDARD_ERRORS = 5;

/** What 32 bits may add, as a share of the mean. A fast card draws enough paths to show it. */
const ROUNDING = 1e-5;

type Trial = Pick<Estimate, "value" | "standardError"> & { run: RunRecord };

async function tryOut(platform: Platform, known: KnownAnswer, given: object): Promise<Trial> {
  const [model, options] = [parseModel(known.model), { ...known.options, ...given, seed: 1 }];
  if (known.command === "estimate") {
    const { estimates, run } = await estimate(platform, model, options);
    return { ...estimates[0], run };
  }
  const { observables, times, run } = await simulate(platform, model, options);
  const [{ mean, standardError }] = observables;
  return { value: mean[times.length - 1], standardError: standardError[times.length - 1], run };
}

/** Draws more and more paths, until a run after the first takes about `seconds`. */
async function timed(
  draw: (paths: number) => Promise<Trial>,
  seconds: number,
): Promise<Trial & { firstSeconds: number }> {
  const firstSeconds = (await draw(FIRST_PATHS)).run.seconds;
  for (let [trials, paths] = [1, FIRST_PATHS]; ; trials++) {
    const trial = await draw(paths);
    const growth = Math.min(MOST_GROWTH, seconds / trial.run.seconds, MOST_PATHS / paths);
    if (growth < 2 || trials === MOST_TRIALS) return { ...trial, firstSeconds };
    paths = FIRST_PATHS * Math.floor((growth * paths) / FIRST_PATHS);
  }
}

async function measure(
  platform: Platform,
  known: KnownAnswer,
  { backend, seconds, signal }: { backend: BackendDescription; seconds: number } & RunControl,
): Promise<BenchmarkRun> {
  const { name, expected } = known;
  const subject = { name, engine: backend.engine, expected };
  const draw = (paths: number): Promise<Trial> =>
    tryOut(platform, known, { paths, backend: backend.name, signal });
  try {
    const { value, standardError, run, firstSeconds } = await timed(draw, seconds);
    const allowed = MOST_STANDARD_ERRORS * (standardError ?? NaN) + ROUNDING * expected;
    const passed = Math.abs((value ?? NaN) - expected) <= allowed;
    const stepsPerSecond = significant(run.steps / Math.max(run.seconds, 1e-3));
    const timing = { paths: run.paths, seconds: run.seconds, stepsPerSecond, firstSeconds };
    return { ...subject, passed, measured: { value, standardError, ...timing } };
  } catch (error) {
    if (!(error instanceof ManyleapError)) throw error;
    return { ...subject, passed: false, error: error.message };
  }
}

/** Takes about `seconds` in all, by the wall. */
export async function runBenchmark(
  platform: Platform,
  seconds: number,
  { signal, onProgress }: RunControl,
): Promise<Benchmark> {
  const backends: BackendDescription[] = [];
  for (const each of accelerators) if (await each.isPresent(platform)) backends.push(each);
  backends.push(reference);
  const count = knownAnswers.length * backends.length;
  const each = { seconds: (TIMED_SHARE * seconds) / count, signal };
  const runs: BenchmarkRun[] = [];
  for (const known of knownAnswers) {
    for (const backend of backends) {
      onProgress?.({ stage: "benchmark", share: runs.length / count });
      runs.push(await measure(platform, known, { ...each, backend }));
    }
  }
  const passed = runs.every((run) => run.passed);
  return { machine: platform.machine?.() ?? null, passed, runs };
}
