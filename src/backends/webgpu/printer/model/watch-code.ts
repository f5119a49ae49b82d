// The model's part of shaders/path/precision.wgsl. Where no formula can lose digits, it is all empty.
import type { Float32Model } from "../../../../compiler/float32/model.js";
import type { WatchPlan, WatchRequest } from "../../../../compiler/float32/watch-plan.js";
import type { Watched } from "../../../../compiler/precision/precision.js";
import { AMOUNT } from "../../../../compiler/precision/bounds.js";
import { FunctionWriter } from "../formulas/function-writer.js";
import { asCondition, asRealOr } from "../formulas/values.js";

/** An error that is undefined, or beyond f32, stands as one that no path accepts. */
const UNKNOWN_ERROR = 2 ** 110;

export function watchCode(plan: WatchPlan, context: Float32Model, request: WatchRequest): string {
  const { hasRealCounts = false, isImplicit = false } = request;
  const write = (
    signature: string,
    isReal: boolean,
    statements: (writer: FunctionWriter) => string[],
  ): string => {
    const writer = new FunctionWriter(context, isReal ? AMOUNT : undefined);
    const lines = statements(writer);
    if (!isReal || lines.length === 0) return writer.finish(signature, lines);
    const counts = context.network.source.species.map((_, at) => `f32(state.counts[${at}])`);
    const amounts = hasRealCounts ? "amountsOf(state)" : `Amounts(${counts.join(", ")})`;
    return writer.finish(signature, lines, [`let amounts = ${amounts};`]);
  };
  return [
    write("watchRates(state: Path, duration: f32)", hasRealCounts || isImplicit, (writer) =>
      notes(writer, plan.rates, "duration * rateDivergence"),
    ),
    write("watchTriggers(state: Path)", false, (writer) =>
      plan.doubts.map((doubt) => `demand(!${asCondition(writer.value(doubt))}, LOST_DIGITS);`),
    ),
    write("watchAssignments(state: Path, event: u32)", hasRealCounts, (writer) =>
      plan.events.flatMap(({ counts, increments }, event) => [
        ...notes(writer, counts, `f32(event == ${event}u) * countDivergence`),
        ...notes(writer, increments, `f32(event == ${event}u) * valueDivergence`),
      ]),
    ),
    write("watchOutputs(state: Path)", hasRealCounts, (writer) =>
      notes(writer, plan.outputs, "valueDivergence"),
    ),
  ].join("");
}

/** A call of `measure` on a formula's value and the bound on its error. */
export function measured(
  writer: FunctionWriter,
  { value, error }: Watched,
  measure: string,
): string {
  const bound = asRealOr(writer.value(error), UNKNOWN_ERROR);
  return `${measure}(${asRealOr(writer.value(value), 0)}, ${bound})`;
}

function notes(writer: FunctionWriter, watched: Watched[], measure: string): string[] {
  return watched.map((each) => `noteDivergence(${measured(writer, each, measure)});`);
}
