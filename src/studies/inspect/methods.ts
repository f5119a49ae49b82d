// `methods`. The build works its answer out, so that a page need not load every estimator for it.
import type { MethodsResult } from "../../results/types.js";
import listing from "./listing.js?evaluated";

/** The catalogue of methods and estimators. */
export function methods(): MethodsResult {
  return structuredClone(listing) as MethodsResult;
}
