// Looks up the names in Antimony's formulas, and applies the conversion factors of submodules.
import { time } from "../../model/expression.js";
import { named, operation } from "../../model/formula.js";
import { limits } from "../../model/limits.js";
import type { Formula, Name } from "../../model/model.js";
import { didYouMean } from "../../model/wording.js";
import { type BuiltIn, builtInConstants } from "../formula/built-ins.js";
import { Rates } from "../formula/rate-of.js";
import { resolve } from "../formula/resolve.js";
import type { NameSyntax } from "../formula/syntax.js";
import { type Bound, type Entry, type ModuleInstance, original } from "./instance.js";

/** The instance and those around it, from the inside out. */
export function lineage(instance: ModuleInstance): ModuleInstance[] {
  const instances = [instance];
  for (let outer = instance.parent; outer; outer = outer.parent) instances.push(outer);
  return instances;
}

/** A species with no compartment of its own lies in its submodule's. */
export function compartmentOf(entry: Entry): Entry | undefined {
  const found =
    entry.compartment ?? lineage(entry.instance).find((each) => each.compartment)?.compartment;
  return found && !original(found).deleted ? original(found) : undefined;
}

/** What a name means in a formula: a species is a concentration unless it is `substanceOnly`. */
export function nameOf(entry: Entry): Name {
  const { name, kind, substanceOnly } = entry;
  return named(name, kind === "species" && !substanceOnly && compartmentOf(entry) !== undefined);
}

/**
 * Resolves formulas once every name is known. Conversion factors between a submodule and its
 * parent follow SBML's hierarchical composition (Smith and others 2015, section 3.8).
 */
export class ModuleFormulas {
  readonly rates = new Rates();
  private readsDeleted = false;
  /** A factor may be a name that is itself converted by a factor. */
  private openFactors = 0;

  constructor(private readonly functions: ReadonlyMap<string, BuiltIn>) {}

  /** As in Antimony, a formula that reads a deleted name is itself dropped. */
  of(bound: Bound | undefined): Formula | undefined {
    if (!bound) return undefined;
    this.readsDeleted = false;
    const formula = this.scaled(this.resolve(bound), "multiply", aliasFactors(bound.owner));
    return this.readsDeleted ? undefined : formula;
  }

  /** A formula whose unit is the submodule's time, or with `divide` its inverse. */
  timed(bound: Bound | undefined, operator: "multiply" | "divide"): Formula | undefined {
    const formula = this.of(bound);
    if (!bound || !formula) return undefined;
    return this.scaled(formula, operator, factors(bound.instance, "timeFactor"));
  }

  law(bound: Bound | undefined): Formula | undefined {
    const formula = this.timed(bound && { ...bound, owner: undefined }, "divide");
    if (!bound || !formula) return undefined;
    return this.scaled(formula, "multiply", factors(bound.instance, "extentFactor"));
  }

  private scaled(formula: Formula, operator: "multiply" | "divide", by: Bound[]): Formula {
    return by.reduce((result, factor) => operation(operator, result, this.factor(factor)), formula);
  }

  private factor(bound: Bound): Formula {
    const { syntax, instance } = bound;
    if (syntax.kind === "name" && this.openFactors >= limits.repeats) {
      const reason = `The conversion factor "${syntax.name}" is circular. Give it a plain value.`;
      throw instance.source.error(syntax.at, reason);
    }
    this.openFactors++;
    const formula = this.resolve(bound);
    this.openFactors--;
    return formula;
  }

  private resolve({ syntax, instance }: Bound): Formula {
    return resolve(syntax, {
      source: instance.source,
      functions: this.functions,
      rateOf: this.rates.rateOf,
      names: () => instance.entries.keys(),
      meaningOf: (name) => this.meaningOf(name, instance),
    });
  }

  private meaningOf({ name, bracketed, at }: NameSyntax, instance: ModuleInstance): Formula {
    const { source, entries } = instance;
    if (bracketed) throw source.error(at, `Antimony has no brackets: write "${name}" alone.`);
    if (!instance.find(name)) {
      const constant = builtInConstants.get(name);
      if (constant === time) return this.scaled(time, "divide", factors(instance, "timeFactor"));
      if (constant) return constant;
      if (name.includes(".") && !instance.reaches(name)) {
        const suggestion = didYouMean(name, entries.keys());
        throw source.error(at, `The name "${name}" is not defined here.${suggestion}`);
      }
    }
    const mentioned = instance.mention({ text: name, at });
    const entry = original(mentioned);
    if (entry.kind === "event") throw source.error(at, `"${name}" is an event, and has no value.`);
    this.readsDeleted ||= entry.deleted === true;
    const value = this.scaled(nameOf(entry), "divide", aliasFactors(mentioned));
    if (entry.kind !== "reaction") return value;
    const perOwnTime = this.scaled(value, "multiply", factors(instance, "timeFactor"));
    return this.scaled(perOwnTime, "divide", factors(instance, "extentFactor"));
  }
}

function factors(instance: ModuleInstance, which: "timeFactor" | "extentFactor"): Bound[] {
  return instance.parent ? lineage(instance).flatMap((each) => each[which] ?? []) : [];
}

function aliasFactors(entry: Entry | undefined): Bound[] {
  const found: Bound[] = [];
  for (let alias = entry?.alias; alias; alias = alias.entry.alias) {
    if (alias.factor) found.push(alias.factor);
  }
  return found;
}
