// Works out, in f64, why a path failed on a 32-bit backend: the model's fault, or only the backend's.
import { beyondRange } from "../compiler/float32/refusals.js";
import { valuesJustAfter } from "../model/analysis/switches/switching.js";
import type { Scope } from "../model/expression.js";
import { badPropensity, short } from "../model/failures.js";
import type { Network } from "../model/network.js";

export function outOfRange(time: number): Error {
  return beyondRange(`A count, a leap or an assigned value at time ${short(time)}`);
}

/** For a replicate whose rates were not sound. It has a scope for each of its paths. */
export function propensityError({ reactions }: Network, scopes: readonly Scope[]): Error {
  const formulas = reactions.map(({ propensity }) => propensity);
  for (const scope of scopes) {
    // In the middle of its leap a partner may be negative, and its rates are not in use.
    if (Array.from(scope.species).some((count) => count < 0)) continue;
    const rates = valuesJustAfter(formulas, scope);
    const at = rates.findIndex((rate) => !(rate >= 0 && rate < Infinity));
    if (at >= 0) return badPropensity(reactions[at].name, rates[at], scope.time);
  }
  return beyondRange(`A propensity at time ${short(scopes[0].time)}`);
}
