// The model's part of shaders/events.wgsl.
import type { Assignment, NetworkEvent } from "../../model/network.js";
import { FunctionWriter, type Vocabulary } from "./function-writer.js";
import { asCondition, asWide } from "./values.js";

/** An event with its formulas rewritten for the device, and without what the host assigns. */
export type DeviceEvent = NetworkEvent & { isTimed: boolean };

function flags(name: string, values: boolean[]): string {
  return `const ${name} = array(${values.join(", ")});\n`;
}

function capturedWord(writer: FunctionWriter, { target, value }: Assignment): string {
  if (target.kind === "variable") return `variableFromReal(${asWide(writer.value(value))})`;
  const exact = writer.whole(value);
  return exact ? `countFromWhole(${exact.whole})` : `countFromReal(${asWide(writer.value(value))})`;
}

function triggersCode(events: DeviceEvent[], vocabulary: Vocabulary): string {
  const writer = new FunctionWriter(vocabulary);
  const triggers = events.map(({ trigger }) => asCondition(writer.value(trigger)));
  return writer.finish(`triggersOf(state: Path) -> array<bool, ${events.length}>`, [
    `return array(${triggers.join(", ")});`,
  ]);
}

/** Event i's values are `captured[firsts[i]]` and those after it. */
function captureCode(events: DeviceEvent[], firsts: number[], vocabulary: Vocabulary): string {
  const functions = events.map(({ assignments }, event) => {
    const writer = new FunctionWriter(vocabulary);
    const stores = assignments.map(
      (assignment, at) =>
        `(*holder).captured[${firsts[event] + at}] = ${capturedWord(writer, assignment)};`,
    );
    return writer.finish(`capture${event}(holder: ptr<private, Path>, state: Path)`, stores);
  });
  const calls = events.map(
    (_, event) => `  if (event == ${event}u) { capture${event}(holder, *holder); }\n`,
  );
  return `${functions.join("")}fn capture(holder: ptr<private, Path>, event: u32) {\n${calls.join("")}}\n`;
}

function carryOutCode(events: DeviceEvent[], firsts: number[]): string {
  const branches = events.map(({ assignments, useValuesFromTriggerTime }, event) => {
    const stores = assignments.map(({ target }, at) => {
      const word = `assignable((*state).captured[${firsts[event] + at}], event)`;
      return target.kind === "species"
        ? `assignCount(state, ${target.index}u, i32(${word}));`
        : `(*state).variables[${target.index}] = bitcast<f32>(${word});`;
    });
    const afresh = useValuesFromTriggerTime ? [] : [`capture${event}(state, *state);`];
    return `  if (event == ${event}u) { ${[...afresh, ...stores].join(" ")} }\n`;
  });
  return `fn carryOut(state: ptr<private, Path>, event: u32) {\n${branches.join("")}}\n`;
}

export function eventCode(events: DeviceEvent[], vocabulary: Vocabulary): string {
  if (events.length === 0) return flags("INITIAL_TRIGGERS", [false]);
  let assignments = 0;
  const firsts = events.map(
    (event) => (assignments += event.assignments.length) - event.assignments.length,
  );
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
    captureCode(events, firsts, vocabulary),
    carryOutCode(events, firsts),
  ].join("");
}
