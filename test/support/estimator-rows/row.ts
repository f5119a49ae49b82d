import type { EstimatorFigure, EstimatorRow } from "../estimator-figures.js";

type Where = Pick<EstimatorRow, "quick" | "slow">;

export const both: Where = { quick: ["cpu", "gpu"] };
export const quickOnGpu: Where = { quick: ["gpu"], slow: ["cpu"] };
export const slow: Where = { slow: ["cpu", "gpu"] };
export const slowOnGpu: Where = { slow: ["gpu"] };
export const slowOnCpu: Where = { slow: ["cpu"] };

export const rowsOf =
  (source: string) =>
  (
    where: Where,
    model: string,
    options: EstimatorRow["options"],
    ...figures: EstimatorFigure[]
  ): EstimatorRow => ({ source, model, options, figures, ...where });
export const slowIn32Bits: Where = { slow: ["gpu", "wasm"] };
