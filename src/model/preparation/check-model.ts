// Checks a model for rules that contradict each other, its reactions or its events.
import { dependencyOrder } from "./dependency-order.js";
import { ModelError } from "../errors.js";
import { namesRead } from "../formula.js";
import { speciesChangedBy } from "./slot-layout.js";
import { limits, reactionsComplaint } from "../limits.js";
import type { Model, Quantity } from "../model.js";

/** Refuses a model that contradicts itself, whichever format it came from. */
export function checkModel(model: Model): Model {
  if (model.reactions.length > limits.reactions) throw new ModelError(reactionsComplaint);
  const ruled = new Map<string, Quantity>();
  for (const quantity of model.quantities) {
    if (quantity.rule && quantity.rate) {
      throw new ModelError(
        `"${quantity.name}" has both an assignment rule and a rate rule. Keep one of them.`,
      );
    }
    if (quantity.rule ?? quantity.rate) ruled.set(quantity.name, quantity);
  }
  if (ruled.size === 0) return model;
  checkReactions(model, ruled);
  checkEvents(model, ruled);
  dependencyOrder(ruled.keys(), (name) => {
    const rule = ruled.get(name)?.rule;
    return rule ? namesRead(rule.formula).map((read) => read.name) : [];
  });
  return model;
}

function checkReactions({ reactions }: Model, ruled: Map<string, Quantity>): void {
  for (const reaction of reactions) {
    for (const name of speciesChangedBy(reaction)) {
      if (!ruled.has(name) || ruled.get(name)?.fixed) continue;
      throw new ModelError(
        `Species "${name}" is changed both by a rule and by reaction "${reaction.name}". ` +
          `Make it a boundary species, or drop the rule.`,
      );
    }
  }
}

function checkEvents({ events }: Model, ruled: Map<string, Quantity>): void {
  for (const event of events) {
    for (const { target } of event.assignments) {
      if (!ruled.get(target.name)?.rule) continue;
      throw new ModelError(
        `Event "${event.name}" sets "${target.name}", which an assignment rule defines at all ` +
          `times. Give it an initial value in place of the rule.`,
      );
    }
  }
}
