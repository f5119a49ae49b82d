import { ModelError } from "./errors.js";
import { apply, type Expression, type Slot } from "./expression.js";
import { named, scaled } from "./formula.js";
import { type Context, varyingTest } from "./lower-reaction.js";
import type { ModelEvent, Name } from "./model.js";
import type { Assignment, NetworkEvent, Variable } from "./network.js";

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
  const { name, initialValue, persistent, useValuesFromTriggerTime, delay, priority } = event;
  const { lowering } = context;
  return {
    name,
    trigger: lowering.lower(event.trigger),
    initialValue,
    persistent,
    useValuesFromTriggerTime,
    ...(delay && { delay: lowering.lower(delay) }),
    ...(priority && { priority: lowering.lower(priority) }),
    assignments: event.assignments.map(({ target, formula }) =>
      lowerAssignment(target, lowering.lower(formula), event, context),
    ),
  };
}

function lowerAssignment(
  { name, concentration }: Name,
  node: Expression,
  event: ModelEvent,
  { layout, lowering }: Context,
): Assignment {
  const target = layout.slotOf(name) as Slot;
  const value = lowering.convert({ node, concentration }, layout.contentOf(target));
  const sizeVaries = value !== node && value.kind === "apply" && varyingTest()(value.operands[1]);
  if (sizeVaries && event.delay && event.useValuesFromTriggerTime) {
    throw new ModelError(
      `Event "${event.name}" sets the concentration of "${name}" after a delay, from values at ` +
        `trigger time, while its compartment changes in size. That is not supported: ` +
        `set an amount, or use values from the time of execution.`,
    );
  }
  const scale = target.kind === "species" ? layout.moleculesPerUnit : 1;
  return { target, value: scaled<Slot>(scale, value) };
}
