// How an adaptive leap chooses its length: the rules and constants that the backends share.

export const tauRules = ["species", "propensity", "total", "drift"] as const;

export type TauRule = (typeof tauRules)[number];

export const DEFAULT_EPSILON = 0.03;

/** A reaction that can fire fewer times than this is near to using something up. */
export const FEW_FIRINGS = 10;

export interface StepControl extends MayFallBack {
  epsilon: number;
  rule: TauRule;
}

/** A leap that would hold fewer than `leastFirings` firings gives way to `steps` exact steps. */
export interface ExactFallback {
  leastFirings: number;
  steps: number;
}

/** The fallback of Gillespie (2001) for his own rule, and else that of Cao, Gillespie and Petzold (2006). */
export function exactFallbackOf(rule: TauRule): ExactFallback {
  return rule === "drift" ? { leastFirings: 2, steps: 1 } : { leastFirings: 10, steps: 100 };
}

export const NO_FALLBACK: ExactFallback = { leastFirings: 0, steps: 0 };

/**
 * Where a leap costs as much as the events that it holds. Both cost more in a larger network, but an
 * event stops doing so. A run is long enough to hide the cost of choosing a leap that is not taken.
 */
export function fallbackByCost(reactions: number): ExactFallback {
  const leastFirings = Math.max(10, reactions / 8);
  return { leastFirings, steps: Math.ceil(20 * leastFirings) };
}

/** For a kernel that may give way to exact steps. */
export interface MayFallBack {
  /** It leaps wherever its paper does, as WebGPU always does, and not only where that is faster. */
  asPublished?: boolean;
}
