// Turns rate rules and events over names into those over slots.
import { isConstant } from "../analysis/dependencies.js";
import { apply, type Expression, literal, type Slot } from "../expression.js";
import { named, scaled } from "../formula.js";
import type { Context } from "./lower-reaction.js";
import type { ModelEvent, Name } from "../model.js";
import type { Assignment, NetworkEvent, Variable } from "../network.js";

export function lowerVariable(held: Name, { index, lowering }: Context): Variable {
  const { name } = held;
  const { rate, compartment } = index.quantities.get(name) ?? {};
  if (!rate) return { name };
  const written = { node: lowering.lower(rate.formula), concentration: rate.concentration };
  const converted = lowering.convert(written, held);
  const growth = compartment === undefined ? undefined : index.quantities.get(compartment)?.rate;
  if (converted === written.node || !growth) return { name, rate: converted };
  // The product rule, for amount = concentration * size.
  const factors = [lowering.lower(named(name, true)), lowering.lower(growth.formula)];
  return { name, rate: apply("add", [converted, apply("multiply", factors)]) };
}

export function lowerEvent(event: ModelEvent, context: Context): NetworkEvent {
  const { name, initialValue, persistent, useValuesFromTriggerTime, priority } = event;
  const { lowering } = context;
  // COPASI writes a delay of 0 for an event that has none.
  const delay = event.delay?.kind === "number" && event.delay.value === 0 ? undefined : event.delay;
  const waits = delay !== undefined || priority !== undefined;
  return {
    name,
    trigger: lowering.lower(event.trigger),
    initialValue,
    persistent,
    useValuesFromTriggerTime,
    ...(delay && { delay: lowering.lower(delay) }),
    ...(priority && { priority: lowering.lower(priority) }),
    assignments: event.assignments.map(({ target, formula }) =>
      lowerAssignment(target, lowering.lower(formula), waits, context),
    ),
  };
}

function lowerAssignment(
  { name, concentration }: Name,
  node: Expression,
  waits: boolean,
  { layout, lowering }: Context,
): Assignment {
  const target = layout.slotOf(name) as Slot;
  const scale = target.kind === "species" ? layout.moleculesPerUnit : 1;
  const converted = (value: Expression): Expression =>
    scaled<Slot>(scale, lowering.convert({ node: value, concentration }, layout.contentOf(target)));
  // A concentration is set in the compartment as it is by then, not as it was at the trigger.
  const factor = converted(literal(1));
  if (waits && !isConstant(factor)) return { target, value: node, factor };
  return { target, value: converted(node) };
}
