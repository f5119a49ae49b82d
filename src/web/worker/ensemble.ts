import { methods, paths, type PathsOptions, simulate, type SimulateResult } from "../../index.js";
import { commandLine, methodOptionsOf, numbersOf } from "../options.js";
import { type WorkerRun, commonOptions } from "./assignment.js";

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

export async function runEnsemble(assignment: WorkerRun): Promise<void> {
  const { settings, model, signal, tell } = assignment;
  const { method } = settings.fields;
  const family = methods().methods.find(({ name }) => name === method)?.family;
  const hasPaths = family !== "without sampling";
  const plain = {
    ...commonOptions(assignment),
    ...(hasPaths && numbersOf(settings, "paths")),
    ...methodOptionsOf(settings),
  };
  const options = {
    ...plain,
    quantiles: method === "ode" ? undefined : QUANTILES,
    histogram: hasPaths || method === "fsp",
  };
  const samples =
    hasPaths && Number.isInteger(plain.paths ?? 1) ? await samplesOf(assignment, plain) : [];
  const show = (result: SimulateResult): void => {
    const line = commandLine("simulate", settings.fileName, options, result.run);
    tell({ type: "ensemble", ensemble: { result, samples, commandLine: line } });
  };
  show(
    await simulate(model, {
      ...options,
      signal,
      onPartial: show,
      onProgress: ({ share }) => tell({ type: "progress", share }),
    }),
  );
}
