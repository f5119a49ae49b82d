// SBML's compartments, parameters and species, with their rules, initial assignments and units.
import { constant } from "../../model/formula.js";
import type { Definition, Quantity } from "../../model/model.js";
import type { SbmlDocument } from "./document.js";
import type { Symbols } from "./symbols.js";
import type { XmlElement } from "./xml.js";

export function declareQuantities(symbols: Symbols): void {
  const { document } = symbols;
  const { model } = document;
  for (const element of document.list(model, "Compartments")) {
    symbols.addValued(element, { name: document.text(element, "id"), kind: "compartment" }, "size");
  }
  for (const element of document.list(model, "Parameters")) {
    symbols.addValued(element, { name: document.text(element, "id"), kind: "parameter" }, "value");
  }
  const points = pointCompartments(document);
  for (const element of document.list(model, "Species")) {
    const { name: compartment } = symbols.referredBy(element, "compartment", "compartment");
    const hasSize = !points.has(compartment);
    const holder = [element, model].find(({ attributes }) => attributes.has("conversionFactor"));
    const factor = holder && symbols.referredBy(holder, "conversionFactor", "parameter");
    const fixed = ["boundaryCondition", "constant"].some((flag) =>
      document.flag(element, flag, false),
    );
    const initial = initialOf(element, document);
    const species: Quantity = {
      name: document.text(element, "id"),
      kind: "species",
      ...(hasSize && { compartment }),
      ...(fixed && { fixed }),
      ...(factor && { conversionFactor: factor.name }),
      ...(initial && { initial }),
    };
    symbols.add(
      element,
      species,
      hasSize && !document.flag(element, "hasOnlySubstanceUnits", false),
    );
  }
}

/** Compartments with no dimensions and no size, whose species have amounts only. */
function pointCompartments(document: SbmlDocument): Set<string> {
  const { model, level } = document;
  const definitions = ["InitialAssignments", "Rules"].flatMap((list) => document.list(model, list));
  const defined = new Set(
    definitions.map(({ attributes }) => attributes.get("symbol") ?? attributes.get("variable")),
  );
  const isSized = ({ attributes }: XmlElement): boolean =>
    level > 2 && (attributes.has("size") || defined.has(attributes.get("id")));
  const points = document
    .list(model, "Compartments")
    .filter((element) => document.number(element, "spatialDimensions") === 0 && !isSized(element));
  return new Set(points.map((element) => document.text(element, "id")));
}

function initialOf(species: XmlElement, document: SbmlDocument): Definition | undefined {
  const amount = document.number(species, "initialAmount");
  const concentration = document.number(species, "initialConcentration");
  if (concentration === undefined) {
    return amount === undefined ? undefined : { formula: constant(amount) };
  }
  if (amount === undefined) return { formula: constant(concentration), concentration: true };
  throw document.error(species, "Keep either initialAmount or initialConcentration, not both.");
}

const roles = new Map<string, "initial" | "rule" | "rate">([
  ["initialAssignment", "initial"],
  ["assignmentRule", "rule"],
  ["rateRule", "rate"],
]);

/** Reads the initial assignments, which replace a value from an attribute, and the rules. */
export function defineQuantities(symbols: Symbols): void {
  const { document } = symbols;
  const seen = new Set<string>();
  for (const list of ["InitialAssignments", "Rules"]) {
    for (const element of document.list(document.model, list)) {
      if (!document.math(element)) continue;
      const role = roles.get(element.name);
      if (!role) {
        const remedy = "Solve for one variable, and give it an assignment rule.";
        throw document.error(element, `Algebraic rules are not supported. ${remedy}`);
      }
      const quantity = symbols.referredBy(element, role === "initial" ? "symbol" : "variable");
      const key = `${role} ${quantity.name}`;
      if (seen.has(key)) {
        const reason = `"${quantity.name}" has a second <${element.name}>. Keep one.`;
        throw document.error(element, reason);
      }
      seen.add(key);
      const formula = symbols.formula(element);
      const { concentration } = symbols.meaningOf(quantity);
      if (formula) quantity[role] = { formula, ...(concentration && { concentration }) };
    }
  }
}

/** How many moles make the unit of the first species that is measured in them. */
export function molesPerUnit(document: SbmlDocument): number | undefined {
  const { model, level } = document;
  const sizes = new Map<string | undefined, number | undefined>([
    ["mole", 1],
    ["avogadro", 1],
    ["substance", level === 2 ? 1 : undefined],
  ]);
  for (const definition of document.list(model, "UnitDefinitions")) {
    sizes.set(definition.attributes.get("id"), sizeIn(["mole", "avogadro"], definition, document));
  }
  const common = level === 2 ? "substance" : model.attributes.get("substanceUnits");
  return document
    .list(model, "Species")
    .map(({ attributes }) => sizes.get(attributes.get("substanceUnits") ?? common))
    .find((size) => size !== undefined && size > 0 && size < Infinity);
}

/** Level 2's default of seconds is no declaration: many models in other units leave it standing. */
export function secondsPerUnit(document: SbmlDocument): number | undefined {
  const { model, level } = document;
  const id = level === 2 ? "time" : model.attributes.get("timeUnits");
  if (id === "second") return 1;
  const definition = document
    .list(model, "UnitDefinitions")
    .find(({ attributes }) => id !== undefined && attributes.get("id") === id);
  const size = definition && sizeIn(["second"], definition, document);
  return size !== undefined && size > 0 && size < Infinity ? size : undefined;
}

/** How many of a base unit make the defined one, if it is a multiple of that. */
function sizeIn(
  base: string[],
  definition: XmlElement,
  document: SbmlDocument,
): number | undefined {
  let size = 1;
  let power = 0;
  for (const unit of document.list(definition, "Units")) {
    const kind = unit.attributes.get("kind");
    const [exponent = 1, multiplier = 1, scale = 0] = ["exponent", "multiplier", "scale"].map(
      (attribute) => document.number(unit, attribute),
    );
    if (base.includes(kind ?? "")) power += exponent;
    else if (kind !== "dimensionless") return undefined;
    size *= (multiplier * 10 ** scale) ** exponent;
  }
  return power === 1 ? size : undefined;
}
