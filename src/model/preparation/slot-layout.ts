// Decides which quantities of a model are species, variables and parameters of its network.
import { apply, literal, type Scope, slot, type Slot } from "../expression.js";
import { named } from "../formula.js";
import type { Model, ModelReaction, Name, Quantity } from "../model.js";
import type { ParameterSet, Variable } from "../network.js";
import type { LoweredValue } from "./lowering.js";

/** The species whose amounts a reaction would change, were none of them fixed. */
export function speciesChangedBy(reaction: ModelReaction): string[] {
  const net = new Map<string, number>();
  // A change that only a run can tell is NaN, which is not 0.
  for (const { species, stoichiometry } of reaction.reactants) {
    const known = typeof stoichiometry === "number" && !reaction.consuming;
    net.set(species, (net.get(species) ?? 0) - (known ? stoichiometry : NaN));
  }
  for (const { species, stoichiometry } of reaction.products) {
    const known = typeof stoichiometry === "number";
    net.set(species, (net.get(species) ?? 0) + (known ? stoichiometry : NaN));
  }
  return [...net.keys()].filter((species) => net.get(species) !== 0);
}

/** Which slot holds which quantity. A constant gets its slot when it is first read. */
export class SlotLayout {
  /** What each slot holds, in the order of a parameter set. */
  readonly contents: Record<Slot["kind"], Name[]> = { parameter: [], species: [], variable: [] };
  /** The variables that draws write. They follow those of `contents`, and start at 0. */
  readonly drawn: Variable[] = [];
  private readonly slots = new Map<string, Slot>();
  /** Species that take part in reactions and never change. They are counts, but held as constants. */
  private readonly catalysts = new Set<string>();

  constructor(
    model: Model,
    readonly moleculesPerUnit: number,
  ) {
    const reacting = new Set(model.reactions.flatMap(speciesChangedBy));
    const takingPart = new Set<string>();
    for (const { reactants } of model.reactions) {
      for (const { species } of reactants) takingPart.add(species);
    }
    const assigned = new Set(
      model.events.flatMap((event) => event.assignments.map(({ target }) => target.name)),
    );
    const ruled = new Set(model.quantities.filter(({ rule }) => rule).map(({ name }) => name));
    for (const { name, fixed, rule, rate, compartment } of model.quantities) {
      if (rule) continue;
      if (rate) {
        // The rate of an amount needs the rate of its compartment, which a rule does not give.
        const sizeIsRuled = compartment !== undefined && ruled.has(compartment);
        this.add("variable", named(name, rate.concentration && sizeIsRuled));
      } else if (reacting.has(name) && !fixed) {
        this.add("species", named(name));
      } else if (assigned.has(name)) {
        this.add("variable", named(name));
      } else if (takingPart.has(name) && !fixed) {
        this.catalysts.add(name);
      }
    }
  }

  /**
   * Where a parameter set holds counts: the species, and then the catalysts that something reads.
   * `scale` turns the value at a place into molecules.
   */
  countPlaces(): { name: string; place: number; scale: number }[] {
    const { parameter, species } = this.contents;
    const own = species.map(({ name }, at) => ({ name, place: parameter.length + at, scale: 1 }));
    const catalysts = parameter.flatMap(({ name }, place) =>
      this.catalysts.has(name) ? [{ name, place, scale: this.moleculesPerUnit }] : [],
    );
    return [...own, ...catalysts];
  }

  /** Views of the parts of a parameter set, at time 0. */
  scopeOf(parameterSet: ParameterSet): Scope {
    const { parameter, species } = this.contents;
    const variableStart = parameter.length + species.length;
    return {
      parameter: parameterSet.subarray(0, parameter.length),
      species: parameterSet.subarray(parameter.length, variableStart),
      variable: parameterSet.subarray(variableStart),
      time: 0,
    };
  }

  slotOf(name: string): Slot | undefined {
    return this.slots.get(name);
  }

  contentOf({ kind, index }: Slot): Name {
    return this.contents[kind][index];
  }

  /** A quantity's value in the model's units. */
  valueOf({ name }: Quantity): LoweredValue {
    const node = this.slots.get(name) ?? this.add("parameter", named(name));
    if (node.kind === "species" && this.moleculesPerUnit !== 1) {
      return { node: apply("divide", [node, literal(this.moleculesPerUnit)]) };
    }
    return { node, concentration: this.contentOf(node).concentration };
  }

  addDrawn(distribution: string): Slot {
    const count = this.drawn.push({ name: `${distribution}()`, isDrawn: true });
    return slot("variable", this.contents.variable.length + count - 1);
  }

  private add(kind: Slot["kind"], content: Name): Slot {
    const added = slot(kind, this.contents[kind].push(content) - 1);
    this.slots.set(content.name, added);
    return added;
  }
}
