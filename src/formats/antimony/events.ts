// Antimony's events.
import type { EventFlags } from "../../model/model.js";
import { didYouMean } from "../../model/wording.js";
import type { Syntax } from "../formula/syntax.js";
import type { Subject } from "./instance.js";
import type { Parser } from "./parser.js";

const flagNames = new Map<string, keyof EventFlags>([
  ["t0", "initialValue"],
  ["persistent", "persistent"],
  ["fromtrigger", "useValuesFromTriggerTime"],
]);

/** `at DELAY after TRIGGER, priority = 1, t0 = false: x = 1, y = 2` */
export function readEvent(parser: Parser, label?: Subject): void {
  const { tokens } = parser;
  const { at } = tokens.next();
  const first = parser.readMath();
  const [delay, trigger] = tokens.accept("after") ? [first, parser.readMath()] : [undefined, first];
  const { flags, priority } = readAttributes(parser);
  tokens.expect(":", "and what the event sets");
  const assignments = readAssignments(parser);
  parser.emit((instance) => {
    const entry = instance.entry(label ?? { text: instance.freshName("_E"), at }, "event");
    if (label && entry.event && entry.instance === instance) {
      const reason = `There is already an event "${label.text}". Give each its own name.`;
      throw tokens.source.error(label.at, reason);
    }
    entry.value = instance.bind(trigger);
    entry.event = {
      flags,
      delay: delay && instance.bind(delay),
      priority: priority && instance.bind(priority),
      assignments: assignments.map(([target, value]) => ({
        target: instance.declare(target),
        value: instance.bind(value, instance.mention(target)),
      })),
    };
  });
}

function readAttributes(parser: Parser): { flags: EventFlags; priority?: Syntax } {
  const { tokens } = parser;
  const flags = { initialValue: true, persistent: true, useValuesFromTriggerTime: true };
  let priority: Syntax | undefined;
  while (tokens.accept(",")) {
    const { text, at } = tokens.expectName("priority, t0, persistent or fromTrigger");
    const flag = flagNames.get(text.toLowerCase());
    if (!flag && text.toLowerCase() !== "priority") {
      const suggestion = didYouMean(text, ["priority", "t0", "persistent", "fromTrigger"]);
      throw tokens.source.error(at, `An event has no attribute "${text}".${suggestion}`);
    }
    tokens.expect("=");
    if (flag) flags[flag] = parser.readTruth();
    else priority = parser.readMath();
  }
  return { flags, priority };
}

function readAssignments(parser: Parser): [Subject, Syntax][] {
  const { tokens } = parser;
  const assignments: [Subject, Syntax][] = [];
  tokens.skipNewlines();
  if (parser.atStatementEnd()) return assignments;
  do {
    tokens.skipNewlines();
    const target = parser.readSubject("a name to set");
    tokens.expect("=");
    assignments.push([target, parser.readMath()]);
  } while (tokens.accept([",", ":"]));
  return assignments;
}
