// The WGSL for a model's propensities, firings, delays and outputs. Values are read from parameter
// sets, and no name from the model appears.
import { delayWords, type Float32Model } from "../../../../compiler/float32/model.js";
import { delayedReactions } from "../../../../compiler/float32/network.js";
import { propensityBoundsOf } from "../../../../compiler/float32/propensity-bounds.js";
import { fixedChanges } from "../../../../model/effects.js";
import type { Expression } from "../../../../model/expression.js";
import { constantAt, FunctionWriter } from "../formulas/function-writer.js";
import { asCondition, asRate, mayBeNegative } from "../formulas/values.js";
import { eventCode } from "./event-code.js";
import { signalCode } from "./timetable-words.js";
import { fireAllCode, fireOneCode } from "./updates.js";

/** A function from a path to one value for each reaction, and which of those may be negative. */
function ratesFunction(
  name: string,
  formulas: readonly Expression[],
  context: Float32Model,
): { code: string; doubtful: number[] } {
  const writer = new FunctionWriter(context);
  const values = formulas.map((formula) => writer.value(formula));
  return {
    code: writer.finishArray(name, "f32", values.map(asRate)),
    doubtful: values.flatMap((value, at) => (mayBeNegative(value) ? [at] : [])),
  };
}

function propensityCode(context: Float32Model): string {
  const formulas = context.network.reactions.map(({ propensity }) => propensity);
  const { code, doubtful } = ratesFunction("propensitiesOf", formulas, context);
  const tests = doubtful.map((at) => `  least = min(least, rates[${at}]);\n`).join("");
  return `${code}fn noneNegative(rates: Rates) -> bool {\n  var least = 0.0;\n${tests}  return least == 0.0;\n}\n`;
}

export function propensityBoundCode(context: Float32Model): string {
  return ratesFunction("propensityBoundsOf", propensityBoundsOf(context.network), context).code;
}

/** The model's part of shaders/path/delays.wgsl. */
export function delayCode(context: Float32Model): string {
  const delayed = delayedReactions(context.network);
  const durations = delayWords(context).map((words) => `Long(${words.map(constantAt).join(", ")})`);
  const positions = delayed.map((reaction) => `${context.network.reactions.indexOf(reaction)}u`);
  const changes = delayed.map((reaction) => fixedChanges(reaction, "finish"));
  return [
    `const DELAYED_REACTIONS = array(${positions.join(", ")});\n`,
    `const IS_DELAY_DRAWN = array(${delayed.map(({ delay }) => !!delay.draws).join(", ")});\n`,
    new FunctionWriter(context).finishArray("delaysOf", "Long", durations),
    fireOneCode("finishDelayed", changes),
  ].join("");
}

/** The function that gives the words which a lane records at an output. */
export function readoutCode(context: Float32Model, hasRealCounts: boolean): string {
  const writer = new FunctionWriter(context);
  const words = context.readout.channels.map((channel) => {
    if (channel.kind === "variable") return `bitcast<i32>(state.variables[${channel.index}])`;
    if (hasRealCounts && channel.kind === "species")
      return `bitcast<i32>(amountsOf(path)[${channel.index}])`;
    return writer.whole(channel)?.whole ?? `i32(${asCondition(writer.value(channel))})`;
  });
  return writer.finishArray("channelsOf", "i32", words);
}

/** What every method needs. */
export function networkCode(context: Float32Model, hasRealCounts: boolean): string {
  const { reactions, signals } = context.network;
  const changes = reactions.map((reaction) => fixedChanges(reaction, "start"));
  return [
    propensityCode(context),
    fireOneCode("fire", changes),
    fireAllCode(changes),
    signalCode(signals.signals),
    eventCode(context, hasRealCounts),
  ].join("");
}
