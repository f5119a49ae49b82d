// The catalogue of methods. Each family has a file of entries, and is listed here once.
import { direct, exactMethods } from "./exact/definitions.js";
import type { MethodDefinition } from "./definition.js";
import { explicitLeaps } from "./leaping/explicit-definitions.js";
import { mixedMethods } from "./hybrid/definitions.js";
import type { GivenToAny } from "../options/table.js";
import { slowScale } from "./hybrid/slow-scale/definition.js";
import { stiffLeaps } from "./leaping/stiff-definitions.js";
import { methodsWithoutSampling } from "./deterministic/definitions.js";

const entries = [
  ...exactMethods,
  ...explicitLeaps,
  ...stiffLeaps,
  slowScale,
  ...mixedMethods,
  ...methodsWithoutSampling,
] as const;

export const catalogue: readonly MethodDefinition[] = entries;

/** The options that one method or another takes. */
export type MethodOptions = GivenToAny<(typeof entries)[number]>;

/** `auto` is always exact, and `direct` honours every model. */
export function methodNamed(name: string): MethodDefinition {
  return catalogue.find((method) => method.name === name) ?? direct;
}
