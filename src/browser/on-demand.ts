// A study whose code loads at its first call.
import type { Platform } from "../execution/platform.js";
import type { Model } from "../model/model.js";
import { browserPlatform } from "./platform.js";

/** Lists and plain objects are copied, at any depth. */
function copied<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copied) as Value;
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, at]) => [key, copied(at)])) as Value;
}

/** The options count as they are now, though the caller may change them for its next call. */
export function onDemand<Options, Result>(
  load: () => Promise<(platform: Platform, model: Model, options: Options) => Promise<Result>>,
): (model: Model, options: Options) => Promise<Result> {
  return async (model, options) => {
    const given = copied(options);
    return (await load())(browserPlatform, model, given);
  };
}
