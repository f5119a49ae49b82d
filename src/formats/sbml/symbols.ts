// The table of an SBML model's identifiers.
import { constant, named } from "../../model/formula.js";
import type { Formula, Model, ModelFunction, Name, Quantity } from "../../model/model.js";
import { didYouMean } from "../../model/wording.js";
import type { BuiltIn } from "../formula/built-ins.js";
import { Rates } from "../formula/rate-of.js";
import { callable, resolve, resolveFunction } from "../formula/resolve.js";
import type { FunctionSyntax } from "../formula/syntax.js";
import type { SbmlDocument } from "./document.js";
import { MathReader } from "./mathml.js";
import type { XmlElement } from "./xml.js";

/** In MathML, constants are elements and not names. */
const constants = new Map<string, Formula>();

/** The identifiers of an SBML model, and what each stands for in a formula. */
export class Symbols {
  readonly quantities = new Map<string, Quantity>();
  readonly functions: ModelFunction[];
  readonly rates = new Rates();
  private readonly declared = new Map<string, { meaning: Name; element: XmlElement }>();
  private readonly callables: Map<string, BuiltIn>;
  private readonly reader: MathReader;

  constructor(readonly document: SbmlDocument) {
    const { source, model } = document;
    this.reader = new MathReader(source);
    const lambdas = document.list(model, "FunctionDefinitions").flatMap((element) => {
      const math = document.math(element);
      const lambda = math && this.reader.lambda(document.text(element, "id"), math);
      return lambda && !standsForRateOf(lambda) ? [lambda] : [];
    });
    this.callables = callable(lambdas);
    const scope = { source, functions: this.callables, constants };
    this.functions = lambdas.map((lambda) => resolveFunction(lambda, scope));
  }

  declare(element: XmlElement, meaning: Name): void {
    if (this.declared.has(meaning.name)) {
      throw this.document.error(element, `The id "${meaning.name}" is used twice. Rename one.`);
    }
    this.declared.set(meaning.name, { meaning, element });
  }

  add(element: XmlElement, quantity: Quantity, concentration?: boolean): void {
    this.declare(element, named(quantity.name, concentration));
    this.quantities.set(quantity.name, quantity);
  }

  /** Adds a compartment or a parameter, whose value an attribute may give. */
  addValued(element: XmlElement, quantity: Quantity, attribute: string): void {
    const value = this.document.number(element, attribute);
    const initial = value === undefined ? undefined : { formula: constant(value) };
    this.add(element, { ...quantity, ...(initial && { initial }) });
  }

  /** The quantity that an attribute names. */
  referredBy(element: XmlElement, attribute: string, kind?: Quantity["kind"]): Quantity {
    const name = this.document.text(element, attribute);
    const fits = (quantity: Quantity): boolean => kind === undefined || quantity.kind === kind;
    const quantity = this.quantities.get(name);
    if (quantity && fits(quantity)) return quantity;
    const candidates = [...this.quantities.values()].filter(fits).map((each) => each.name);
    const what = kind ?? "species, parameter or compartment";
    const reason = `There is no ${what} "${name}".${didYouMean(name, candidates)}`;
    throw this.document.error(element, reason);
  }

  meaningOf({ name }: Quantity): Name {
    return this.declared.get(name)?.meaning ?? named(name);
  }

  /** The formula of an element, if it has one. A local parameter is named `reaction.id`. */
  formula(element: XmlElement | undefined, reaction?: string): Formula | undefined {
    const { document, declared } = this;
    const math = document.math(element);
    if (!math) return undefined;
    return resolve(this.reader.inside(math), {
      source: document.source,
      functions: this.callables,
      constants,
      rateOf: this.rates.rateOf,
      names: () => declared.keys(),
      meaningOf: ({ name }) =>
        ((reaction && declared.get(`${reaction}.${name}`)) || declared.get(name))?.meaning,
    });
  }

  /** The names that differ from their ids. A local parameter's name only makes sense in its reaction. */
  labels(): Record<string, string> {
    const entries = [...this.declared].flatMap(([id, { element }]) => {
      const label = element.attributes.get("name")?.replace(/\s+/g, " ") ?? "";
      return label === "" || label === id || id.includes(".") ? [] : [[id, label.slice(0, 200)]];
    });
    return Object.fromEntries(entries);
  }

  /** Where each value that is still unset was declared. */
  mentions(): NonNullable<Model["mentions"]> {
    const { source } = this.document;
    return [...this.declared]
      .filter(([name]) => isUnset(this.quantities.get(name)))
      .sort(([, one], [, other]) => one.element.at - other.element.at)
      .map(([name, { element }]) => ({ name, position: source.position(element.at) }));
  }
}

/** Before Level 3 Version 2, COPASI and libSBML write `rateOf` as a function that gives NaN. */
function standsForRateOf({ name, body }: FunctionSyntax): boolean {
  return name === "rateOf" && body.kind === "number" && Number.isNaN(body.value);
}

function isUnset(quantity: Quantity | undefined): boolean {
  return !!quantity && quantity.kind !== "species" && !quantity.initial && !quantity.rule;
}
