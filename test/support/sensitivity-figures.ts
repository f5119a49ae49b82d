// What each estimator of a sensitivity gives on the papers' models: its mean, and its spread.
import type { BackendName } from "../../src/methods/support.js";
import { sensitivityEstimators } from "../../src/studies/sensitivity/estimators.js";
import { loadModel, sensitivity, type SensitivityOptions } from "../../src/node/index.js";

export interface SensitivityRow {
  model: string;
  options: SensitivityOptions & { estimator: string };
  paths: number;
  /** Each with its own error. */
  mean?: [number, number];
  /** One sample's sd or variance, and the kurtosis that sets the error of ours. */
  spread?: { kind: "sd" | "variance"; value: number; error: number; kurtosis: number };
  isSlow?: boolean;
}

const sd = (value: number, error: number, kurtosis: number) =>
  ({ kind: "sd", value, error, kurtosis }) as const;
const variance = (value: number, error: number, kurtosis: number) =>
  ({ kind: "variance", value, error, kurtosis }) as const;

function row(
  model: string,
  options: SensitivityRow["options"],
  rest: Omit<SensitivityRow, "model" | "options">,
) {
  return { model, options, ...rest };
}

const rathinam = (estimator: string, spread: SensitivityRow["spread"]): SensitivityRow =>
  row(
    "rathinam2010-birth-death",
    {
      estimator,
      until: 115,
      observe: ["S"],
      parameter: ["c2"],
      delta: 5e-4,
      difference: "forward",
    },
    { paths: 4000, mean: [-248.73, 0.005], spread },
  );

const sheppard = (own: SensitivityRow["options"], rest: Partial<SensitivityRow>): SensitivityRow =>
  row(
    "sheppard2012-birth-death",
    { until: 10, observe: ["S >= 10 && S <= 20"], parameter: ["c2"], ...own },
    { paths: 10_000, ...rest },
  );

const narrow = ["S >= 15 && S <= 16"];
const plainRatio = { estimator: "likelihood-ratio", uncentred: true };
const toggle = { until: 10, observe: ["U"], parameter: ["alpha1"] };
const stiff = { estimator: "coupled-implicit", difference: "forward" as const };

export const sensitivityRows: SensitivityRow[] = [
  rathinam("independent", sd(14_080, 70, 3)),
  rathinam("common-numbers", sd(2615, 35, 15)),
  rathinam("common-path", sd(705, 8, 11)),
  rathinam("coupled", sd(654, 7, 10)),
  sheppard(
    { estimator: "pathwise", window: 0.876 },
    { mean: [3.292, 0.018], spread: variance(16.7, 0.1, 3) },
  ),
  sheppard(plainRatio, { mean: [3.288, 5e-4], spread: variance(154.9, 1.6, 6) }),
  sheppard(
    { estimator: "common-path", delta: 0.0094 },
    { mean: [3.25, 0.06], spread: variance(176.2, 3, 15) },
  ),
  sheppard(
    { estimator: "pathwise", window: 0.978, observe: narrow },
    { isSlow: true, spread: variance(12.5, 0.15, 7) },
  ),
  sheppard(
    { ...plainRatio, observe: narrow },
    { isSlow: true, mean: [0.9971, 5e-5], spread: variance(34.7, 0.8, 26) },
  ),
  sheppard(
    { estimator: "common-path", delta: 0.0069, observe: narrow },
    { isSlow: true, spread: variance(282, 5.3, 19) },
  ),
  sheppard(
    { ...plainRatio, observe: ["S >= 1 && S <= 100"] },
    { isSlow: true, spread: variance(318.2, 2.1, 3.2) },
  ),
  sheppard(
    { estimator: "pathwise", until: 3, window: 0.309, observe: ["S"] },
    { paths: 40_000, isSlow: true, mean: [-17.669, 5e-4] },
  ),
  row(
    "sheppard2012-isomerisation",
    { estimator: "pathwise", until: 3, window: 0.1, observe: ["S1"], parameter: ["c1"] },
    { paths: 20_000, isSlow: true, mean: [-40.5, 0.22] },
  ),
  row(
    "rathinam2010-toggle-switch",
    { estimator: "likelihood-ratio", ...toggle },
    { paths: 20_000, isSlow: true, mean: [1.1897, 5e-5] },
  ),
  row(
    "sheppard2012-oscillator",
    { estimator: "coupled", until: 5, observe: ["A"], parameter: ["gammaA"], delta: 0.1 },
    { paths: 256, isSlow: true, mean: [56.3, 2.2] },
  ),
  row(
    "morshed2018-decay-dimer",
    { ...stiff, until: 1, observe: ["S2"], parameter: ["C2"], delta: 0.05 },
    { paths: 300, mean: [1.307, 0.004], spread: sd(0.43, 0.006, 3) },
  ),
  row(
    "morshed2018-feedback-loop",
    { ...stiff, until: 2, observe: ["X"], parameter: ["C1"], delta: 0.5 },
    { paths: 200, isSlow: true, mean: [-0.001, 0.0013] },
  ),
];

export function backendsOf({ options }: Pick<SensitivityRow, "options">): BackendName[] {
  const { estimator = "coupled" } = options;
  const chosen = sensitivityEstimators.find(({ name }) => name === estimator);
  return Object.keys(chosen?.support ?? {}) as BackendName[];
}

export function titleOf({ model, options }: SensitivityRow): string {
  const { estimator, observe, parameter, until } = options;
  return `${estimator} on ${model}, ${observe} by ${parameter} at ${until}`;
}

/** What the row says, in the order of `measure`. */
export function figuresOf({ mean, spread }: SensitivityRow) {
  return [
    ...(mean ? [{ kind: "mean", value: mean[0], error: mean[1] }] : []),
    ...(spread ? [spread] : []),
  ];
}

export async function measure(
  each: SensitivityRow,
  draw: { paths: number; seed: number; backend: BackendName },
) {
  const model = await loadModel(`test/models/${each.model}.ant`);
  const { estimates } = await sensitivity(model, { ...each.options, ...draw, threads: 1 });
  const [value, standardError] = [estimates[0].value ?? NaN, estimates[0].standardError ?? NaN];
  const ours = each.mean ? [{ value, standardError }] : [];
  if (!each.spread) return ours;
  const power = each.spread.kind === "sd" ? 1 : 2;
  const spread = (standardError * Math.sqrt(draw.paths)) ** power;
  const share = (power / 2) * Math.sqrt((each.spread.kurtosis - 1) / draw.paths);
  return [...ours, { value: spread, standardError: share * spread }];
}
