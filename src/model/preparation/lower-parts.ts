// Turns the reactions, rate rules and events of a model into those over slots. channels.ts then
// gives each reaction its directions and numbers.
import { isConstant } from "../analysis/dependencies.js";
import { ModelError } from "../errors.js";
import { apply, type Expression, literal, type Slot } from "../expression.js";
import { named, productOf, scaled } from "../formula.js";
import type { ModelEvent, ModelReaction, Name, Participant } from "../model.js";
import type { Assignment, NetworkEvent, Variable } from "../network.js";
import type { Lowering, ModelIndex } from "./lowering.js";
import type { SlotLayout } from "./slot-layout.js";

export interface LoweredParticipant {
  name: string;
  /** What stands for the species in a law. Only a `species` slot is changed by firing. */
  node: Expression;
  /** Includes the conversion factor. */
  stoichiometry: Expression;
  changed: boolean;
}

/** A reaction over slots, whose stoichiometries are still expressions. */
export interface LoweredReaction extends Pick<
  ModelReaction,
  "name" | "reversible" | "consuming" | "voxel"
> {
  law: Expression;
  reactants: LoweredParticipant[];
  products: LoweredParticipant[];
  delay?: Expression;
}

interface Context {
  index: ModelIndex;
  layout: SlotLayout;
  lowering: Lowering;
}

export function lowerReaction(reaction: ModelReaction, context: Context): LoweredReaction {
  const { name, reversible, consuming, voxel } = reaction;
  const { lowering, layout } = context;
  const law = scaled<Slot>(layout.moleculesPerUnit, lowering.lower(lowering.lawOf(name)));
  const delay = reaction.delay && lowering.lower(reaction.delay);
  if (delay && !isConstant(delay)) {
    throw new ModelError(
      `The delay of reaction "${name}" changes along a path, which is not supported. ` +
        `Write it with constants only.`,
    );
  }
  const reactants = reaction.reactants.map((each) => lowerParticipant(each, context));
  const products = reaction.products.map((each) => lowerParticipant(each, context));
  return { name, law, reactants, products, reversible, delay, consuming, voxel };
}

function lowerParticipant(
  { species: name, stoichiometry: written }: Participant,
  { index, layout, lowering }: Context,
): LoweredParticipant {
  const held = layout.slotOf(name);
  const stoichiometry = typeof written === "number" ? literal(written) : lowering.lower(written);
  if (held?.kind !== "species") {
    return { name, node: lowering.valueOf(name).node, stoichiometry, changed: false };
  }
  const factor = index.quantities.get(name)?.conversionFactor;
  const converted =
    factor === undefined
      ? stoichiometry
      : productOf<Slot>([stoichiometry, lowering.lower(named(factor))]);
  return { name, node: held, stoichiometry: converted, changed: true };
}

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
