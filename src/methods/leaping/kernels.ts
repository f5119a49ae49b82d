// The kernels of the leaping methods beyond plain tau, and the constants that both backends share.
import type { LeapGrid } from "../kernels.js";

export const tauRules = ["species", "propensity", "total", "drift"] as const;

export type TauRule = (typeof tauRules)[number];

export const DEFAULT_EPSILON = 0.03;

/** A reaction that can fire fewer times than this is near to using something up. */
export const FEW_FIRINGS = 10;

export interface StepControl {
  epsilon: number;
  rule: TauRule;
}

export type GroupOrder = "parallel" | "sequential";

export type LeapKernel =
  | { name: "midpoint-tau"; grid: LeapGrid }
  | { name: "langevin"; grid: LeapGrid; midpoint: boolean }
  /** A reaction is critical if it can fire fewer than `critical` times. */
  | ({ name: "adaptive-tau"; critical: number } & StepControl)
  | ({ name: "k-alpha"; midpoint: boolean } & StepControl)
  | ({ name: "r-leap"; theta: number } & StepControl)
  | { name: "s-leap"; epsilon: number; theta: number }
  | { name: "implicit-s-leap"; epsilon: number; theta: number }
  | { name: "d-leap"; epsilon: number; step?: number }
  /** `weight` is the share of the rates at the leap's end: 1, or 1/2 for the trapezoidal rule. */
  | { name: "implicit-tau"; grid: LeapGrid; weight: number; rounded: boolean }
  | { name: "remm-tau"; grid: LeapGrid; order: GroupOrder }
  | { name: "integral-tau"; grid: LeapGrid; order: GroupOrder }
  /** The means from which a reaction is Poisson, normal and, if there is a third, deterministic. */
  | ({ name: "partitioned"; thresholds: readonly number[] } & StepControl)
  | {
      name: "hybrid";
      noise: "poisson" | "normal";
      band: readonly number[];
      step: number;
      mixedStep: number;
    };

/** A leap of fewer firings gives way to so many exact steps. */
export interface ExactFallback {
  leastFirings: number;
  steps: number;
}

/** Gillespie's (2001) for his own rule, and else that of Cao, Gillespie and Petzold (2006). */
export function exactFallbackOf(rule: TauRule): ExactFallback {
  return rule === "drift" ? { leastFirings: 2, steps: 1 } : { leastFirings: 10, steps: 100 };
}
