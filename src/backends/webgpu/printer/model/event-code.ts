// The model's part of shaders/path/events.wgsl.
import { capturedWordStarts, type PlannedEvent } from "../../../../compiler/float32/events.js";
import type { Float32Model } from "../../../../compiler/float32/model.js";
import type { Float32Network } from "../../../../compiler/float32/network.js";
import { AMOUNT } from "../../../../compiler/precision/bounds.js";
import { FunctionWriter } from "../formulas/function-writer.js";
import { roundingLines } from "./rounding-code.js";
import { asCondition, asWide } from "../formulas/values.js";

/** The statements that store an event's values, by `wordAt`, from the state. */
function captureLines(
  { assignments, rounding }: PlannedEvent,
  wordAt: (at: number) => string,
  { writer, hasRealCounts }: { writer: FunctionWriter; hasRealCounts: boolean },
): string[] {
  const plan = hasRealCounts ? undefined : rounding;
  const plain = assignments.flatMap(({ target, value }, at) => {
    if (plan?.members.some(({ assignment }) => assignment === at)) return [];
    if (target.kind === "species" && !hasRealCounts) {
      return [`${wordAt(at)} = countFromWhole(${writer.whole(value)?.whole});`];
    }
    const convert = target.kind === "species" ? "countFromReal" : "variableFromReal";
    return [`${wordAt(at)} = ${convert}(${asWide(writer.value(value))});`];
  });
  return plan ? [...plain, ...roundingLines(plan, assignments, writer, wordAt)] : plain;
}

/** Event i's values are `captured[firsts[i]]` and those after it. */
function captureCode(context: Float32Model, firsts: number[], hasRealCounts: boolean): string {
  const { events } = context.network;
  const functions = events.map((each, event) => {
    const writer = new FunctionWriter(context, hasRealCounts ? AMOUNT : undefined);
    const wordAt = (at: number): string => `(*holder).captured[${firsts[event] + at}]`;
    const amounts = hasRealCounts ? ", amounts: Amounts" : "";
    return writer.finish(
      `capture${event}(holder: ptr<private, Path>, state: Path${amounts})`,
      captureLines(each, wordAt, { writer, hasRealCounts }),
    );
  });
  const amounts = hasRealCounts ? ", amountsOf(*holder)" : "";
  const calls = events.map(
    (_, event) => `  if (event == ${event}u) { capture${event}(holder, *holder${amounts}); }\n`,
  );
  const drawing = events.some(({ draws }) => draws) ? "  drawForEvent(holder, event);\n" : "";
  const body = `${drawing}  watchAssignments(*holder, event);\n${calls.join("")}`;
  return `${functions.join("")}fn capture(holder: ptr<private, Path>, event: u32) {\n${body}}\n`;
}

function carryOutCode({ events, timers: { timers } }: Float32Network, firsts: number[]): string {
  const branches = events.map(({ assignments, useValuesFromTriggerTime }, event) => {
    const stores = assignments.map(({ target }, at) => {
      const word = `assignable((*state).captured[${firsts[event] + at}], event)`;
      if (target.kind === "species") return `assignCount(state, ${target.index}u, ${word});`;
      const timer = timers.findIndex(({ variable }) => variable === target.index);
      const restart = timer < 0 ? "" : ` areTimersRunning[${timer}] = false;`;
      return `(*state).variables[${target.index}] = bitcast<f32>(${word});${restart}`;
    });
    const afresh = useValuesFromTriggerTime ? [] : [`capture(state, ${event}u);`];
    return `  if (event == ${event}u) { ${[...afresh, ...stores].join(" ")} }\n`;
  });
  return `fn carryOut(state: ptr<private, Path>, event: u32) {\n${branches.join("")}}\n`;
}

export function eventCode(context: Float32Model, hasRealCounts: boolean): string {
  const { events } = context.network;
  if (events.length === 0) return "const INITIAL_TRIGGERS = array(false);\n";
  const flags = (name: string, field: "initialValue" | "isTimed" | "persistent"): string =>
    `const ${name} = array(${events.map((event) => event[field]).join(", ")});\n`;
  const firsts = capturedWordStarts(events);
  const writer = new FunctionWriter(context);
  const triggers = events.map(({ trigger }) => asCondition(writer.value(trigger)));
  return [
    flags("INITIAL_TRIGGERS", "initialValue"),
    flags("IS_TIMED", "isTimed"),
    flags("IS_PERSISTENT", "persistent"),
    writer.finishArray("triggersOf", "bool", triggers),
    captureCode(context, firsts, hasRealCounts),
    carryOutCode(context.network, firsts),
  ].join("");
}
