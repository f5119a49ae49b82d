// Reads an SBML file as a model.
import type { Model, ModelEvent } from "../../model/model.js";
import type { Source } from "../source.js";
import { constraintWarning } from "../warnings.js";
import { SbmlDocument } from "./document.js";
import { declareQuantities, defineQuantities, molesPerUnit, secondsPerUnit } from "./quantities.js";
import { declareReaction, readReaction, stoichiometryWarnings } from "./reactions.js";
import { Symbols } from "./symbols.js";
import type { XmlElement } from "./xml.js";

/** Reads the core of SBML Levels 2 and 3 (Hucka and others 2019). */
export function readSbml(source: Source, root: XmlElement): Model {
  const document = new SbmlDocument(source, root);
  const { model } = document;
  const symbols = new Symbols(document);
  const reactions = document.list(model, "Reactions");
  declareQuantities(symbols);
  reactions.forEach((reaction) => declareReaction(reaction, symbols));
  defineQuantities(symbols);

  const name = model.attributes.get("id");
  const [moles, seconds] = [molesPerUnit(document), secondsPerUnit(document)];
  const labels = symbols.labels();
  const isConstrained = document.list(model, "Constraints").some((each) => document.math(each));
  return symbols.rates.addTo({
    ...(name && { name }),
    format: "sbml",
    quantities: [...symbols.quantities.values()],
    reactions: reactions.map((reaction) => readReaction(reaction, symbols)),
    events: document
      .list(model, "Events")
      .flatMap((event, at) => readEvent(event, at, symbols) ?? []),
    functions: symbols.functions,
    outputs: [],
    ...(moles && { molesPerUnit: moles }),
    ...(seconds && { secondsPerUnit: seconds }),
    ...(Object.keys(labels).length > 0 && { labels }),
    warnings: [
      ...(isConstrained ? [constraintWarning] : []),
      ...stoichiometryWarnings(reactions, document),
    ],
    mentions: symbols.mentions(),
  });
}

/** An event without a trigger never happens. The defaults are the behaviour of Level 2. */
function readEvent(event: XmlElement, index: number, symbols: Symbols): ModelEvent | undefined {
  const { document } = symbols;
  const condition = document.child(event, "trigger");
  const trigger = symbols.formula(condition);
  if (!condition || !trigger) return undefined;
  const delay = symbols.formula(document.child(event, "delay"));
  const priority = symbols.formula(document.child(event, "priority"));
  return {
    name: event.attributes.get("id") ?? `_E${index}`,
    trigger,
    initialValue: document.flag(condition, "initialValue", true),
    persistent: document.flag(condition, "persistent", true),
    useValuesFromTriggerTime: document.flag(event, "useValuesFromTriggerTime", true),
    ...(delay && { delay }),
    ...(priority && { priority }),
    assignments: document.list(event, "EventAssignments").flatMap((assignment) => {
      const formula = symbols.formula(assignment);
      if (!formula) return [];
      return [{ target: symbols.meaningOf(symbols.referredBy(assignment, "variable")), formula }];
    }),
  };
}
