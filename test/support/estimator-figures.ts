// What each estimator gives on the papers' models. A figure is the paper's, a closed form, the
// master equation's, or that of a separate f64 program; `error` is its own standard error.
import {
  estimate,
  type EstimateResult,
  loadModel,
  probability,
  type ProbabilityResult,
} from "../../src/node/index.js";

interface Measured {
  value: number;
  standardError?: number;
}

type Result = EstimateResult | ProbabilityResult;

export interface EstimatorFigure {
  what: string;
  value: number;
  error?: number;
  bound?: "at least";
  read: (result: Result) => Measured;
}

export interface EstimatorRow {
  model: string;
  source: string;
  options: { until: number; estimator: string; [name: string]: unknown };
  figures: EstimatorFigure[];
  /** The backends on which it is quick enough for `npm test`, and those left to conformance. */
  quick?: ("cpu" | "gpu" | "wasm")[];
  slow?: ("cpu" | "gpu" | "wasm")[];
}

export const value = (expected: number, error?: number, at = 0): EstimatorFigure => ({
  what: `estimate ${at + 1}`,
  value: expected,
  error,
  read: ({ estimates }) => estimates[at] as Measured,
});

export const reduction = (least: number, at = 0): EstimatorFigure => ({
  what: "variance reduction",
  value: least,
  bound: "at least",
  read: ({ estimates }) => ({ value: Number(estimates[at].varianceReduction) }),
});

export const levelMean = (at: number, expected: number, error?: number): EstimatorFigure => ({
  what: `mean of term ${at + 1}`,
  value: expected,
  error,
  read: ({ levels: { [at]: level } }) => ({
    value: Number(level.mean),
    standardError: Math.sqrt(Number(level.variance) / level.samples),
  }),
});

export const levelVariance = (at: number, expected: number, error?: number): EstimatorFigure => ({
  what: `variance of term ${at + 1}`,
  value: expected,
  error,
  read: ({ levels: { [at]: level } }) => ({
    value: Number(level.variance),
    standardError: expected * Math.sqrt((Number(level.kurtosis) - 1) / level.samples),
  }),
});

export function titleOf({ model, options }: EstimatorRow): string {
  const shown = Object.entries(options).filter(([name]) => name !== "times");
  const settings = shown.map(
    ([name, each]) => `${name} ${JSON.stringify(each).replaceAll('"', "")}`,
  );
  return `${model}, ${settings.join(", ")}`;
}

const modelNamed = (name: unknown) => loadModel(`test/models/${name}.ant`);

/** `paths` is 1, or 4 for a second try with four times the samples. */
export async function measure(
  { model, options, figures }: EstimatorRow,
  { paths: scale, ...run }: { paths: number; seed: number; backend: "cpu" | "gpu" | "wasm" },
): Promise<Measured[]> {
  const { replications, paths, tolerance, reduced } = options;
  const given: object = {
    ...options,
    ...run,
    ...(reduced ? { reduced: await modelNamed(reduced) } : {}),
    ...(replications
      ? { replications: scale * Number(replications) }
      : paths
        ? { paths: scale * Number(paths) }
        : { tolerance: Number(tolerance) / Math.sqrt(scale) }),
  };
  const loaded = await modelNamed(model);
  const result = await ("reach" in options ? probability(loaded, given) : estimate(loaded, given));
  return figures.map(({ read }) => read(result));
}
