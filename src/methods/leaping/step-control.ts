// How an adaptive leap chooses its length: the rules and constants that the backends share.

export const tauRules = ["species", "propensity", "total", "drift"] as const;

export type TauRule = (typeof tauRules)[number];

export const DEFAULT_EPSILON = 0.03;

/** A reaction that can fire fewer times than this is near to using something up. */
export const FEW_FIRINGS = 10;

export interface StepControl {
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
