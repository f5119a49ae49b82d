// Defines the kernels that differentiate along one exact path, with no finite difference.
import type { Expression } from "../../../model/expression.js";
import type { KernelDefinition } from "../../definition.js";
import type { Direction } from "./directions.js";

/** An exact path that keeps the derivative of its log-likelihood in a variable for each direction. */
export interface ScoreKernel {
  name: "likelihood-ratio";
  directions: Direction[];
}

/**
 * An exact path that follows how the times of its firings move (Sheppard, Rathinam and Khammash
 * 2012). For each direction and, within it, each integrand, a variable keeps the derivative of the
 * integral from the first output time on.
 */
export interface PathwiseKernel {
  name: "pathwise";
  directions: Direction[];
  integrands: Expression[];
}

const eventsAndTime = ["timed-events", "state-events", "time-dependent-rates"] as const;

export const likelihoodRatio: KernelDefinition<ScoreKernel> = {
  name: "likelihood-ratio",
  paper: "Plyasunov and Arkin 2007",
  support: { cpu: [...eventsAndTime, "scheduled-events", "state-switches"], gpu: eventsAndTime },
  alternative: "--estimator coupled",
  cost: "event",
};

export const pathwise: KernelDefinition<PathwiseKernel> = {
  name: "pathwise",
  paper: "Sheppard, Rathinam and Khammash 2012",
  support: { cpu: [], gpu: [] },
  alternative: "--estimator coupled",
  cost: "event",
};
