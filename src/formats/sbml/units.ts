// The units of substance and time that an SBML model declares.
import type { SbmlDocument } from "./document.js";
import type { XmlElement } from "./xml.js";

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
