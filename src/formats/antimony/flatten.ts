// The last stage of reading Antimony: from the table of all names to a model.
import type { Warning } from "../../model/errors.js";
import { literal } from "../../model/expression.js";
import type {
  Definition,
  Formula,
  Model,
  ModelEvent,
  ModelReaction,
  Participant,
  Quantity,
} from "../../model/model.js";
import { didYouMean, listed, quoted } from "../../model/wording.js";
import { callable, resolveFunction } from "../formula/resolve.js";
import type { FunctionSyntax } from "../formula/syntax.js";
import { compartmentOf, lineage, ModuleFormulas, nameOf } from "./formulas.js";
import { type Entry, type ModuleInstance, original, type ReactionTerm } from "./instance.js";

const defaultCompartment = "default_compartment";

/** Turns the table of names, with every submodule written into it, into a model. */
export function flatten(main: ModuleInstance, functionSyntax: FunctionSyntax[]): Model {
  const { source, entries } = main;
  const functions = callable(functionSyntax);
  const formulas = new ModuleFormulas(functions);
  const model: Model = {
    format: "antimony",
    quantities: [],
    reactions: [],
    events: [],
    functions: functionSyntax.map((each) => resolveFunction(each, { source, functions })),
    outputs: [],
    warnings: [],
  };
  [...entries.values()].reverse().forEach(placeSpeciesOf);
  provideDefaultCompartment(main);
  const unset: Entry[] = [];
  // Resolving a formula adds the names that only formulas mention, and the loop reaches them too.
  for (const entry of entries.values()) {
    if (entry.alias || entry.deleted) continue;
    checkDelay(entry);
    if (entry.kind === "reaction") {
      model.reactions.push(reactionOf(entry, formulas));
    } else if (entry.kind === "event") {
      model.events.push(...eventOf(entry, formulas));
    } else {
      model.quantities.push(quantityOf(entry, formulas));
      if (!entry.value && entry.kind !== "species") unset.push(entry);
    }
  }
  model.warnings.push(...settleSubstanceOnly(model, main));
  const mentions = unset
    .sort((one, other) => one.at - other.at)
    .map(({ name, at }) => ({ name, position: source.position(at) }));
  return formulas.rates.addTo(mentions.length > 0 ? { ...model, mentions } : model);
}

/** The species of `J0 in cell` lie there, unless they or a later reaction say otherwise. */
function placeSpeciesOf({ reaction, compartment, alias, deleted }: Entry): void {
  if (!reaction || !compartment || alias || deleted) return;
  for (const { species } of [...reaction.reactants, ...reaction.products]) {
    original(species).compartment ??= compartment;
  }
}

/** Every model has `default_compartment`, of size 1, which holds what is placed nowhere else. */
function provideDefaultCompartment(main: ModuleInstance): void {
  const at = main.source.text.indexOf(defaultCompartment);
  if (at < 0) return;
  const entry = main.entry({ text: defaultCompartment, at }, "compartment");
  entry.value ??= main.bind(literal(1));
  main.compartment = entry;
}

function checkDelay({ name, at, instance, reaction, delay, consuming }: Entry): void {
  if (!reaction && (delay || consuming !== undefined)) {
    const reactions = [...instance.entries.values()].flatMap((entry) =>
      entry.reaction ? entry.name : [],
    );
    const suggestion = didYouMean(name, reactions);
    throw instance.source.error(at, `There is no reaction "${name}" to delay.${suggestion}`);
  }
  if (consuming && !delay) {
    const reason = `Reaction "${name}" is consuming but has no delay. Add ${name}.delay = VALUE.`;
    throw instance.source.error(at, reason);
  }
}

function quantityOf(entry: Entry, formulas: ModuleFormulas): Quantity {
  const { name, kind, fixed, value, rate, instance } = entry;
  const { concentration } = nameOf(entry);
  const defined = (formula: Formula): Definition =>
    concentration ? { formula, concentration } : { formula };
  const [given, derivative] = [formulas.of(value), formulas.timed(rate, "divide")];
  const quantity: Quantity = {
    name,
    kind: kind === "species" || kind === "compartment" ? kind : "parameter",
    ...(given && { [value?.isRule ? "rule" : "initial"]: defined(given) }),
    ...(derivative && { rate: defined(derivative) }),
  };
  if (kind !== "species") return quantity;
  const compartment = compartmentOf(entry);
  // In Antimony, an assignment rule makes a species a boundary species.
  const isFixed = fixed || value?.isRule;
  const factor =
    entry.conversionFactor ??
    lineage(instance).find((each) => each.conversionFactor)?.conversionFactor;
  return {
    ...quantity,
    ...(compartment && { compartment: compartment.name }),
    ...(isFixed && { fixed: true }),
    ...(factor && { conversionFactor: original(factor).name }),
  };
}

function reactionOf(entry: Entry, formulas: ModuleFormulas): ModelReaction {
  const { name, reaction, consuming } = entry;
  const participants = (terms: ReactionTerm[] = []): Participant[] =>
    terms
      .filter(({ species }) => !original(species).deleted)
      .map(({ species, stoichiometry }) => ({
        species: original(species).name,
        stoichiometry:
          typeof stoichiometry === "number" ? stoichiometry : (formulas.of(stoichiometry) ?? 1),
      }));
  const [law, delay] = [formulas.law(entry.value), formulas.timed(entry.delay, "multiply")];
  return {
    name,
    reactants: participants(reaction?.reactants),
    products: participants(reaction?.products),
    reversible: reaction?.reversible ?? false,
    ...(law && { law }),
    ...(delay && { delay, consuming: consuming ?? false }),
  };
}

function eventOf({ name, value, event, instance }: Entry, formulas: ModuleFormulas): ModelEvent[] {
  const trigger = formulas.of(value);
  if (!event || !trigger) return [];
  const [delay, priority] = [formulas.timed(event.delay, "multiply"), formulas.of(event.priority)];
  const assignments = event.assignments.flatMap(({ target, value }) => {
    const [entry, formula] = [original(target), formulas.of(value)];
    if (entry.kind === "reaction" || entry.kind === "event") {
      const reason = `Event "${name}" cannot set the ${entry.kind} "${entry.name}".`;
      throw instance.source.error(entry.at, reason);
    }
    return formula && !entry.deleted ? [{ target: nameOf(entry), formula }] : [];
  });
  const optional = { ...(delay && { delay }), ...(priority && { priority }) };
  return [{ name, trigger, ...event.flags, ...optional, assignments }];
}

function isNumberOver(formula: Formula, compartment: string): boolean {
  if (formula.kind !== "apply" || formula.operator !== "divide") return false;
  const [amount, size] = formula.operands;
  return amount.kind === "number" && size.kind === "name" && size.name === compartment;
}

/**
 * For a `substanceOnly` species, libAntimony 2 reads `S = 5` and `S = 5/cell` as concentrations,
 * and libAntimony 3 as amounts. Where no header tells the version, both mean 5 units of substance:
 * that is what each is written for.
 */
function settleSubstanceOnly({ quantities }: Model, main: ModuleInstance): Warning[] {
  const version = /Created\sby\slibAntimony\sv(\d+)/.exec(main.source.text)?.[1];
  if (Number(version) >= 3) return [];
  const unitSized = new Set(
    quantities
      .filter(({ initial }) => initial?.formula.kind === "number" && initial.formula.value === 1)
      .map(({ name }) => name),
  );
  const doubtful: string[] = [];
  for (const { name, initial, compartment } of quantities) {
    if (!initial || compartment === undefined || !main.find(name)?.substanceOnly) continue;
    const isPlain = initial.formula.kind === "number";
    if (!isPlain && !isNumberOver(initial.formula, compartment)) continue;
    if (version || !isPlain) initial.concentration = true;
    const isZero = initial.formula.kind === "number" && initial.formula.value === 0;
    if (!version && !isZero && !unitSized.has(compartment)) doubtful.push(quoted(name));
  }
  if (doubtful.length === 0) return [];
  const message =
    `The number given to a substanceOnly species is read as its initial amount, on which ` +
    `versions of Antimony differ: ${listed(doubtful)}. For a concentration, write S = 5*cell.`;
  return [{ code: "substance-only-initial-value", message }];
}
