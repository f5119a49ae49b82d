// Runs an ensemble for the page, with partial results as it grows.
import { methods, paths, type PathsOptions, simulate, type SimulateResult } from "../../index.js";
import { commandLine, methodOptionsOf, numbersOf } from "../options.js";
import { type WorkerRun, commonOptions } from "./run.js";

const SAMPLE_PATHS = 8;
const QUANTILES = [0.05, 0.95];

/** So few that they are quicker on the CPU than a second kernel would be to compile. */
async function samplesOf(
  { model, signal }: WorkerRun,
  options: PathsOptions,
): Promise<Float64Array[][]> {
  const few = { paths: Math.min(SAMPLE_PATHS, options.paths ?? Infinity), backend: "cpu" } as const;
  const samples: Float64Array[][] = [];
  for await (const { observables } of paths(model, { ...options, ...few, signal })) {
    observables.forEach(({ values }, at) => (samples[at] ??= []).push(values));
  }
  return samples;
}

export async function runEnsemble(workerRun: WorkerRun): Promise<void> {
  const { settings, model, signal, report } = workerRun;
  const { method } = settings.fields;
  const family = methods().methods.find(({ name }) => name === method)?.family;
  const hasPaths = family !== "without sampling";
  const plain = {
    ...commonOptions(workerRun),
    ...(hasPaths && numbersOf(settings, "paths")),
    ...methodOptionsOf(settings),
  };
  const options = {
    ...plain,
    quantiles: method === "ode" ? undefined : QUANTILES,
    histogram: hasPaths || method === "fsp",
  };
  const samples =
    hasPaths && Number.isInteger(plain.paths ?? 1) ? await samplesOf(workerRun, plain) : [];
  const show = (result: SimulateResult): void => {
    const line = commandLine("simulate", settings.fileName, options, result.run);
    report({ type: "ensemble", ensemble: { result, samples, commandLine: line } });
  };
  show(
    await simulate(model, {
      ...options,
      signal,
      onPartial: show,
      onProgress: ({ share, forecast }) => report({ type: "progress", share, forecast }),
    }),
  );
}
