// Builds a model from plain objects, for programs that have no model file.
import { checkModel } from "../model/preparation/check-model.js";
import { ModelError } from "../model/errors.js";
import { constant } from "../model/formula.js";
import type {
  Formula,
  Model,
  ModelEvent,
  ModelReaction,
  Participant,
  Quantity,
} from "../model/model.js";
import { didYouMean } from "../model/wording.js";
import { textReader } from "./formula/text-reader.js";

/** A number, or a formula over the model's names, as `observe` takes it. */
type Term = number | string;

export interface ReactionDefinition {
  /** Stoichiometries by species. */
  reactants?: Record<string, number>;
  /** A formula, such as `geometric(0.2)`, is drawn at each firing. */
  products?: Record<string, Term>;
  /** The propensity, in firings per time. */
  rate: Term;
  delay?: Term;
  /** Whether a delayed reaction takes its reactants when it starts. */
  consuming?: boolean;
}

export interface EventDefinition {
  /** The event happens when this condition turns true. */
  when: string;
  set: Record<string, Term>;
  /** The time from the trigger to the event. The values are those at the trigger. */
  delay?: Term;
  /** Of events that are due together, the one with the highest goes first. */
  priority?: Term;
}

/** Every part is keyed by its name. */
export interface ModelDefinition {
  /** Initial amounts. */
  species?: Record<string, Term>;
  parameters?: Record<string, Term>;
  /** Formulas that hold at all times. */
  rules?: Record<string, Term>;
  reactions?: Record<string, ReactionDefinition>;
  events?: Record<string, EventDefinition>;
}

/**
 * Builds a model in code.
 *
 * ```ts
 * defineModel({
 *   species: { A: 100 },
 *   parameters: { k: 0.5 },
 *   reactions: { decay: { reactants: { A: 1 }, rate: "k * A" } },
 * });
 * ```
 */
export function defineModel(definition: ModelDefinition): Model {
  checkKeys(definition, "A model", ["species", "parameters", "rules", "reactions", "events"]);
  const parts = new Parts(definition);
  return checkModel({
    format: "code",
    quantities: [
      ...parts.quantities("species"),
      ...parts.quantities("parameters"),
      ...parts.quantities("rules"),
    ],
    reactions: entriesOf(definition.reactions, "reactions").map((each) => parts.reaction(...each)),
    events: entriesOf(definition.events, "events").map((each) => parts.event(...each)),
    functions: [],
    outputs: [],
    warnings: [],
  });
}

class Parts {
  /** The key of the definition that each name stands under. */
  private readonly kinds = new Map<string, string>();
  private readonly read = textReader(this.kinds, [], ModelError);

  constructor(private readonly definition: ModelDefinition) {
    for (const kind of ["species", "parameters", "rules", "reactions"] as const) {
      for (const [name] of entriesOf<unknown>(definition[kind], kind)) {
        const earlier = this.kinds.get(name);
        if (earlier)
          throw new ModelError(`"${name}" is among both the ${earlier} and the ${kind}.`);
        this.kinds.set(name, kind);
      }
    }
  }

  quantities(kind: "species" | "parameters" | "rules"): Quantity[] {
    return entriesOf(this.definition[kind], kind).map(([name, value]) => ({
      name,
      kind: kind === "species" ? kind : "parameter",
      [kind === "rules" ? "rule" : "initial"]: { formula: this.formula(value, `${kind}.${name}`) },
    }));
  }

  reaction(name: string, reaction: ReactionDefinition): ModelReaction {
    const place = `reactions.${name}`;
    checkKeys(reaction, place, ["reactants", "products", "rate", "delay", "consuming"]);
    const { rate, delay, consuming = false } = reaction;
    if (typeof consuming !== "boolean" || (consuming && delay === undefined)) {
      throw new ModelError(`${place}.consuming must be true or false, and true needs a delay.`);
    }
    return {
      name,
      reactants: this.side(reaction.reactants, `${place}.reactants`),
      products: this.side(reaction.products, `${place}.products`, true),
      reversible: false,
      law: this.formula(rate, `${place}.rate`),
      ...(delay !== undefined && { delay: this.formula(delay, `${place}.delay`), consuming }),
    };
  }

  event(name: string, event: EventDefinition): ModelEvent {
    const place = `events.${name}`;
    checkKeys(event, place, ["when", "set", "delay", "priority"]);
    const { delay, priority } = event;
    return {
      name,
      trigger: this.formula(event.when, `${place}.when`),
      initialValue: true,
      persistent: true,
      useValuesFromTriggerTime: true,
      ...(delay !== undefined && { delay: this.formula(delay, `${place}.delay`) }),
      ...(priority !== undefined && { priority: this.formula(priority, `${place}.priority`) }),
      assignments: entriesOf(event.set, `${place}.set`).map(([target, value]) => {
        this.checkName(target, ["species", "parameters"], `${place}.set`);
        const formula = this.formula(value, `${place}.set.${target}`);
        return { target: { kind: "name", name: target }, formula };
      }),
    };
  }

  private side(
    side: Record<string, Term> | undefined,
    place: string,
    takesFormulas = false,
  ): Participant[] {
    return entriesOf(side, place).map(([species, stoichiometry]) => {
      this.checkName(species, ["species"], place);
      if (takesFormulas && typeof stoichiometry === "string")
        return { species, stoichiometry: this.formula(stoichiometry, `${place}.${species}`) };
      if (typeof stoichiometry === "number" && stoichiometry >= 0 && stoichiometry < Infinity)
        return { species, stoichiometry };
      throw new ModelError(`${place}.${species} must be a number from 0.`);
    });
  }

  private checkName(name: string, kinds: string[], place: string): void {
    if (kinds.includes(this.kinds.get(name) ?? "")) return;
    throw new ModelError(
      `${place} names "${name}", which is not among the ${kinds.join(" or ")}.` +
        didYouMean(name, this.kinds.keys()),
    );
  }

  private formula(term: Term, place: string): Formula {
    if (typeof term === "string") return this.read(term, place);
    if (Number.isFinite(term)) return constant(term);
    throw new ModelError(`${place} must be a finite number, or a formula in a string.`);
  }
}

function entriesOf<Value>(
  record: Record<string, Value> | undefined,
  place: string,
): [string, Value][] {
  if (record === undefined) return [];
  checkRecord(record, place);
  return Object.entries(record);
}

function checkRecord(value: unknown, place: string): void {
  if (Object.prototype.toString.call(value) === "[object Object]") return;
  throw new ModelError(`${place} must be a plain object, with names as its keys.`);
}

function checkKeys(record: object, place: string, known: string[]): void {
  checkRecord(record, place);
  const unknown = Object.keys(record).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new ModelError(
    `${place} takes ${known.join(", ")}, but not "${unknown}".${didYouMean(unknown, known)}`,
  );
}
