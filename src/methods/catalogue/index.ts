// The catalogue of methods. Each family has a file of entries, and is listed here once.
import { direct, exactMethods } from "./exact.js";
import type { Method } from "./entry.js";
import { explicitLeaps } from "./explicit-leaps.js";
import { mixedMethods } from "./mixed.js";
import type { GivenToAny } from "./options.js";
import { slowScale } from "./slow-scale.js";
import { stiffLeaps } from "./stiff-leaps.js";
import { methodsWithoutSampling } from "./without-sampling.js";

const entries = [
  ...exactMethods,
  ...explicitLeaps,
  ...stiffLeaps,
  slowScale,
  ...mixedMethods,
  ...methodsWithoutSampling,
] as const;

export const catalogue: readonly Method[] = entries;

/** The options that one method or another takes. */
export type MethodOptions = GivenToAny<(typeof entries)[number]>;

/** `auto` is always exact, and `direct` honours every model. */
export function methodNamed(name: string): Method {
  return catalogue.find((method) => method.name === name) ?? direct;
}
