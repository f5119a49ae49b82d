// The model's part of shaders/path/events.wgsl.
import type { NetworkEvent } from "../../../model/network.js";
import { AMOUNT } from "../../../compiler/precision/bounds.js";
import { FunctionWriter, type ShaderContext } from "./function-writer.js";
import { roundingLines } from "./rounding-code.js";
import { asCondition, asWide } from "./values.js";

/** An event with its formulas rewritten for the device, and without what the host assigns. */
export type DeviceEvent = NetworkEvent & { isTimed: boolean };

function flags(name: string, values: boolean[]): string {
  return `const ${name} = array(${values.join(", ")});\n`;
}

/** An event's words of `captured`: its values, and then its executions if it rounds counts. */
function wordsOf({ assignments, rounding }: DeviceEvent): number {
  return assignments.length + (rounding ? 1 : 0);
}

export function capturedWordCount(events: DeviceEvent[]): number {
  return events.reduce((count, event) => count + wordsOf(event), 0);
}

/** The statements that store an event's values, by `wordAt`, from the state. */
function captureLines(
  { assignments, rounding }: DeviceEvent,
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

function triggersCode(events: DeviceEvent[], vocabulary: ShaderContext): string {
  const writer = new FunctionWriter(vocabulary);
  const triggers = events.map(({ trigger }) => asCondition(writer.value(trigger)));
  return writer.finish(`triggersOf(state: Path) -> array<bool, ${events.length}>`, [
    `return array(${triggers.join(", ")});`,
  ]);
}

/** Event i's values are `captured[firsts[i]]` and those after it. */
function captureCode(
  events: DeviceEvent[],
  firsts: number[],
  vocabulary: ShaderContext,
  hasRealCounts: boolean,
): string {
  const functions = events.map((each, event) => {
    const writer = new FunctionWriter(vocabulary, hasRealCounts ? AMOUNT : undefined);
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
  return `${functions.join("")}fn capture(holder: ptr<private, Path>, event: u32) {\n  watchAssignments(*holder, event);\n${calls.join("")}}\n`;
}

function carryOutCode(events: DeviceEvent[], firsts: number[]): string {
  const branches = events.map(({ assignments, useValuesFromTriggerTime }, event) => {
    const stores = assignments.map(({ target }, at) => {
      const word = `assignable((*state).captured[${firsts[event] + at}], event)`;
      return target.kind === "species"
        ? `assignCount(state, ${target.index}u, ${word});`
        : `(*state).variables[${target.index}] = bitcast<f32>(${word});`;
    });
    const afresh = useValuesFromTriggerTime ? [] : [`capture(state, ${event}u);`];
    return `  if (event == ${event}u) { ${[...afresh, ...stores].join(" ")} }\n`;
  });
  return `fn carryOut(state: ptr<private, Path>, event: u32) {\n${branches.join("")}}\n`;
}

export function eventCode(
  events: DeviceEvent[],
  vocabulary: ShaderContext,
  hasRealCounts: boolean,
): string {
  if (events.length === 0) return flags("INITIAL_TRIGGERS", [false]);
  let words = 0;
  const firsts = events.map((event) => (words += wordsOf(event)) - wordsOf(event));
  return [
    flags(
      "INITIAL_TRIGGERS",
      events.map(({ initialValue }) => initialValue),
    ),
    flags(
      "IS_TIMED",
      events.map(({ isTimed }) => isTimed),
    ),
    flags(
      "IS_PERSISTENT",
      events.map(({ persistent }) => persistent),
    ),
    triggersCode(events, vocabulary),
    captureCode(events, firsts, vocabulary, hasRealCounts),
    carryOutCode(events, firsts),
  ].join("");
}
