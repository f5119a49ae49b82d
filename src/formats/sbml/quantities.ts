// SBML's compartments, parameters and species, with their rules and initial assignments.
import { constant } from "../../model/formula.js";
import type { Definition } from "../../model/model.js";
import type { SbmlDocument } from "./document.js";
import type { Symbols } from "./symbols.js";
import type { XmlElement } from "./xml.js";

export function declareQuantities(document: SbmlDocument, symbols: Symbols): void {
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
    symbols.add(
      element,
      {
        name: document.text(element, "id"),
        kind: "species",
        ...(hasSize && { compartment }),
        ...(fixed && { fixed }),
        ...(factor && { conversionFactor: factor.name }),
        ...(initial && { initial }),
      },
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
export function defineQuantities(document: SbmlDocument, symbols: Symbols): void {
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
        throw document.error(
          element,
          `"${quantity.name}" has a second <${element.name}>. Keep one.`,
        );
      }
      seen.add(key);
      const formula = symbols.formula(element);
      const { concentration } = symbols.meaningOf(quantity);
      if (formula) quantity[role] = { formula, ...(concentration && { concentration }) };
    }
  }
}
