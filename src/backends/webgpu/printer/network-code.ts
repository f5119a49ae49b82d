// All the WGSL that depends on the model. Values are read from parameter sets, and names appear nowhere.
import { badDelay } from "../../failures.js";
import { entriesOf } from "../../../model/columns.js";
import { apply, type Expression, literal } from "../../../model/expression.js";
import type { Reaction } from "../../../model/network.js";
import { tickWords } from "../../../compiler/timetable/ticks.js";
import { signalCode } from "./timetable-words.js";
import { ceilingFinder } from "./propensity-bounds.js";
import type { ConstantTable } from "./constants.js";
import type { DeviceNetwork } from "../../../compiler/device-network.js";
import { eventCode } from "./event-code.js";
import { FunctionWriter, type ShaderContext } from "./function-writer.js";
import { fireAllCode, fireOneCode } from "./updates.js";
import { asReal, type WgslValue } from "./values.js";

function asRate(value: WgslValue): string {
  return value.type === "Wide" ? `narrowRate(${value.code})` : asReal(value);
}

/** A function from a path to one value for each reaction, and which of those may be negative. */
function ratesFunction(
  name: string,
  formulas: readonly Expression[],
  vocabulary: ShaderContext,
): { code: string; doubtful: number[] } {
  const writer = new FunctionWriter(vocabulary);
  const values = formulas.map((formula) => writer.value(formula));
  const ending = [`return Rates(${values.map(asRate).join(", ")});`];
  const mayBeNegative = (value: WgslValue): boolean =>
    value.type === "Wide" || value.bounds.mayBeNegative;
  return {
    code: writer.finish(`${name}(state: Path) -> Rates`, ending),
    doubtful: values.flatMap((value, at) => (mayBeNegative(value) ? [at] : [])),
  };
}

function propensityCode({ reactions }: DeviceNetwork, vocabulary: ShaderContext): string {
  const formulas = reactions.map(({ propensity }) => propensity);
  const { code, doubtful } = ratesFunction("propensitiesOf", formulas, vocabulary);
  const tests = doubtful.map((at) => `  least = min(least, rates[${at}]);\n`).join("");
  return `${code}fn noneNegative(rates: Rates) -> bool {\n  var least = 0.0;\n${tests}  return least == 0.0;\n}\n`;
}

/** A bound that cannot be had comes out as one that no path accepts. */
export function ceilingCode(
  { reactions, signals }: DeviceNetwork,
  vocabulary: ShaderContext,
): string {
  const ceilingOf = ceilingFinder(signals.isSmooth);
  const formulas = reactions.map(({ propensity }) =>
    signals.isSmooth(propensity) ? apply("max", [ceilingOf(propensity), literal(0)]) : propensity,
  );
  return ratesFunction("ceilingsOf", formulas, vocabulary).code;
}

export function delayedReactions({ reactions }: DeviceNetwork): Required<Reaction>[] {
  return reactions.filter((reaction): reaction is Required<Reaction> => !!reaction.delay);
}

/** The model's part of shaders/path/delays.wgsl. */
export function delayCode(network: DeviceNetwork, constants: ConstantTable, tick: number): string {
  const delayed = delayedReactions(network);
  const durations = delayed.map(({ name, delay }) => {
    const column = constants.evaluate(delay.duration);
    for (const value of entriesOf(column)) if (!(value >= 0)) throw badDelay(name, value, 0);
    const word = (half: number): string =>
      constants.add(column, (value) => tickWords(Math.min(value, 2 ** 62 * tick), tick)[half]);
    return `Long(${word(0)}, ${word(1)})`;
  });
  const positions = delayed.map((reaction) => `${network.reactions.indexOf(reaction)}u`);
  return [
    `const DELAYED_REACTIONS = array(${positions.join(", ")});\n`,
    `fn delaysOf(state: Path) -> array<Long, ${delayed.length}> {\n`,
    `  return array(${durations.join(", ")});\n}\n`,
    fireOneCode(
      "finishDelayed",
      delayed.map(({ delay }) => delay.onFinish),
    ),
  ].join("");
}

/** What every method needs. */
export function networkCode(
  network: DeviceNetwork,
  vocabulary: ShaderContext,
  hasRealCounts: boolean,
): string {
  const changes = network.reactions.map(({ changes, delay }) => delay?.onStart ?? changes);
  return [
    propensityCode(network, vocabulary),
    fireOneCode("fire", changes),
    fireAllCode(changes),
    signalCode(network.signals.signals),
    eventCode(network.events, vocabulary, hasRealCounts),
  ].join("");
}
