// SBML's reactions, with their local parameters and stoichiometries.
import type { Warning } from "../../model/errors.js";
import { named } from "../../model/formula.js";
import type { ModelReaction, Participant } from "../../model/model.js";
import { listed, quoted } from "../../model/wording.js";
import type { SbmlDocument } from "./document.js";
import type { Symbols } from "./symbols.js";
import type { XmlElement } from "./xml.js";

/** Formulas anywhere may read a reaction's rate and, in Level 3, its stoichiometries. */
export function declareReaction(reaction: XmlElement, symbols: Symbols): void {
  const { document } = symbols;
  const name = document.text(reaction, "id");
  if (document.flag(reaction, "fast", false)) {
    throw document.error(
      reaction,
      `Fast reactions are not supported. Set fast="false" on "${name}", and give it its real rates.`,
    );
  }
  symbols.declare(reaction, named(name));
  const law = document.child(reaction, "kineticLaw");
  const locals = ["Parameters", "LocalParameters"].flatMap((list) => document.list(law, list));
  for (const local of locals) {
    const id = document.text(local, "id");
    symbols.addValued(local, { name: `${name}.${id}`, kind: "parameter" }, "value");
  }
  for (const reference of referencesOf(reaction, document)) {
    const id = symbolOf(reference, document);
    if (id) symbols.addValued(reference, { name: id, kind: "parameter" }, "stoichiometry");
  }
}

export function readReaction(reaction: XmlElement, symbols: Symbols): ModelReaction {
  const { document } = symbols;
  const name = document.text(reaction, "id");
  const participantOf = (reference: XmlElement): Participant => {
    const id = symbolOf(reference, document);
    const formula = id
      ? named(id)
      : symbols.formula(document.child(reference, "stoichiometryMath"));
    return {
      species: symbols.referredBy(reference, "species", "species").name,
      stoichiometry: formula ?? document.number(reference, "stoichiometry") ?? 1,
    };
  };
  const law = symbols.formula(document.child(reaction, "kineticLaw"), name);
  return {
    name,
    reactants: document.list(reaction, "Reactants").map(participantOf),
    products: document.list(reaction, "Products").map(participantOf),
    reversible: document.flag(reaction, "reversible", true),
    ...(law && { law }),
  };
}

/** Level 3 has no default stoichiometry, yet many files leave out a 1, as Level 2 allows. */
export function stoichiometryWarnings(reactions: XmlElement[], document: SbmlDocument): Warning[] {
  const isBare = ({ attributes }: XmlElement): boolean =>
    document.level > 2 && !attributes.has("stoichiometry") && !attributes.has("id");
  const names = reactions
    .filter((reaction) => referencesOf(reaction, document).some(isBare))
    .map((reaction) => quoted(document.text(reaction, "id")));
  if (names.length === 0) return [];
  const message = `A stoichiometry was never set, so 1 is used, in ${listed(names)}.`;
  return [{ code: "unset-stoichiometry", message }];
}

function referencesOf(reaction: XmlElement, document: SbmlDocument): XmlElement[] {
  return [...document.list(reaction, "Reactants"), ...document.list(reaction, "Products")];
}

function symbolOf(reference: XmlElement, { level }: SbmlDocument): string | undefined {
  return level > 2 ? reference.attributes.get("id") : undefined;
}
