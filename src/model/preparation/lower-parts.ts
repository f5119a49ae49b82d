// Turns the reactions, rate rules and events of a model into those over slots. channels.ts then
// gives each reaction its directions and numbers.
import { isConstant, readsTime, slotsRead } from "../analysis/dependencies.js";
import { type Draw, type EventDraws, operandsOfDraws } from "../draws.js";
import { ModelError } from "../errors.js";
import { apply, containing, type Expression, literal, type Slot } from "../expression.js";
import { named, productOf, scaled } from "../formula.js";
import type { ModelEvent, ModelReaction, Name, Participant } from "../model.js";
import type { Assignment, NetworkEvent, Variable } from "../network.js";
import { type LoweringContext as Context, OwnDraws } from "./random-draws.js";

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
  delayDraws: Draw[];
  /** The products whose stoichiometries are drawn, which are not among `products`. */
  burst?: { draws: Draw[]; products: LoweredParticipant[] };
}

function checkDelay(reaction: string, delay: Expression, draws: Draw[]): void {
  const isDrawn = (index: number): boolean => draws.some(({ target }) => target.index === index);
  const varies = containing(
    (node) =>
      node.kind === "time" ||
      node.kind === "species" ||
      (node.kind === "variable" && !isDrawn(node.index)),
  );
  if (![delay, ...operandsOfDraws(draws)].some(varies)) return;
  throw new ModelError(
    `The delay of reaction "${reaction}" changes along a path, which is not supported. ` +
      `Write it with constants only, or with draws that read only constants.`,
  );
}

function burstOf(
  { name, delayDraws }: Pick<LoweredReaction, "name" | "delayDraws">,
  products: LoweredParticipant[],
  own: OwnDraws,
  { index, layout }: Context,
): LoweredReaction["burst"] {
  const amounts = products.map(({ stoichiometry }) => stoichiometry);
  const draws = own.neededBy(amounts);
  if (draws.some((draw) => delayDraws.includes(draw))) {
    throw new ModelError(
      `Reaction "${name}" reads one drawn rule in both its delay and a stoichiometry, which are ` +
        `drawn at different times. Give each a rule of its own.`,
    );
  }
  const formulas = [...amounts, ...operandsOfDraws(draws)];
  const hasRate = (at: number): boolean =>
    !!index.quantities.get(layout.contents.variable[at]?.name)?.rate;
  if (!formulas.some(readsTime) && !slotsRead(formulas, "variable").some(hasRate))
    return { draws, products };
  throw new ModelError(
    `A drawn stoichiometry of reaction "${name}" reads the time or a rate rule, which is not ` +
      `supported. Let it read counts, parameters, and values that events set.`,
  );
}

export function lowerReaction(reaction: ModelReaction, context: Context): LoweredReaction {
  const { name, reversible, consuming, voxel } = reaction;
  const { lowering, layout } = context;
  const law = scaled<Slot>(layout.moleculesPerUnit, lowering.lower(lowering.lawOf(name)));
  const own = new OwnDraws(context);
  const delay = reaction.delay && own.lower(reaction.delay);
  const delayDraws = own.neededBy([delay]);
  if (delay) checkDelay(name, delay, delayDraws);
  const reactants = reaction.reactants.map((each) => lowerParticipant(each, context));
  const made = reaction.products.map((each) => lowerParticipant(each, context, own));
  const isDrawn = ({ stoichiometry }: LoweredParticipant): boolean =>
    own.neededBy([stoichiometry]).length > 0;
  const products = made.filter((each) => !isDrawn(each));
  const drawn = made.filter((each) => each.changed && isDrawn(each));
  const burst = drawn.length > 0 ? burstOf({ name, delayDraws }, drawn, own, context) : undefined;
  return { name, law, reactants, products, reversible, delay, delayDraws, burst, consuming, voxel };
}

function lowerParticipant(
  { species: name, stoichiometry: written }: Participant,
  { index, layout, lowering }: Context,
  own: Pick<OwnDraws, "lower"> = lowering,
): LoweredParticipant {
  const held = layout.slotOf(name);
  const stoichiometry = typeof written === "number" ? literal(written) : own.lower(written);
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

/** Each draw is made at the first stage that reads it. */
function stagesOf(event: NetworkEvent, own: OwnDraws, stream: number): EventDraws {
  const values = event.useValuesFromTriggerTime ? event.assignments.map(({ value }) => value) : [];
  const atTrigger = own.neededBy([event.delay, ...values]);
  const forPriority = own.neededBy([event.priority]).filter((draw) => !atTrigger.includes(draw));
  const atExecution = own.all.filter(
    (draw) => !atTrigger.includes(draw) && !forPriority.includes(draw),
  );
  return { stream, atTrigger, forPriority, atExecution };
}

/** `place` is the event's index in the model. */
export function lowerEvent(event: ModelEvent, place: number, context: Context): NetworkEvent {
  const { name, initialValue, persistent, useValuesFromTriggerTime, priority } = event;
  const { lowering } = context;
  // COPASI writes a delay of 0 for an event that has none.
  const delay = event.delay?.kind === "number" && event.delay.value === 0 ? undefined : event.delay;
  const waits = delay !== undefined || priority !== undefined;
  const own = new OwnDraws(context);
  const lowered: NetworkEvent = {
    name,
    trigger: lowering.lower(event.trigger),
    initialValue,
    persistent,
    useValuesFromTriggerTime,
    ...(delay && { delay: own.lower(delay) }),
    ...(priority && { priority: own.lower(priority) }),
    assignments: event.assignments.map(({ target, formula }) =>
      lowerAssignment(target, own.lower(formula), waits, context),
    ),
  };
  return own.all.length > 0 ? { ...lowered, draws: stagesOf(lowered, own, place) } : lowered;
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
