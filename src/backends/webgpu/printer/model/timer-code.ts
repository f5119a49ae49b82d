// The model's part of shaders/path/timers.wgsl.
import type { Float32Model } from "../../../../compiler/float32/model.js";
import type { Float32Network } from "../../../../compiler/float32/network.js";
import { lostDigits } from "../../../../compiler/float32/refusals.js";
import { FunctionWriter } from "../formulas/function-writer.js";
import { asWide } from "../formulas/values.js";
import type { ShaderSettings } from "../text/shader-text.js";

export function timerSettings({ timers, reactions }: Float32Network): ShaderSettings {
  return {
    hasTimedRates: reactions.some(({ propensity }) => timers.readsTimer(propensity)),
    timerCount: timers.timers.length,
    timers: timers.timers.map((each, timer) => ({ ...each, timer })),
    thresholds: timers.thresholds.map(({ timer, sign }, place) => ({ timer, holder: sign, place })),
  };
}

export function thresholdCode(context: Float32Model): string {
  const { source, timers } = context.network;
  const writer = new FunctionWriter(context);
  const values = timers.thresholds.map(({ timer, value }) => {
    const { name } = source.variables[timers.timers[timer].variable];
    if (context.precision.watched([value], false).length > 0)
      throw lostDigits([`a threshold of "${name}"`]);
    return asWide(writer.value(value));
  });
  return writer.finishArray("thresholdsOf", "Wide", values);
}
