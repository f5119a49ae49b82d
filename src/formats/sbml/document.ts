// Checks the structure of an SBML file, and reads its elements and attributes.
import { didYouMean } from "../../model/wording.js";
import type { Source } from "../source.js";
import { doubleOf } from "./mathml.js";
import type { XmlElement } from "./xml.js";

const modelLists =
  "FunctionDefinitions UnitDefinitions CompartmentTypes SpeciesTypes Compartments Species " +
  "Parameters InitialAssignments Rules Constraints Reactions Events";

/** The core elements that each may hold, so that a misspelt one is not passed over. */
const contents = new Map(
  Object.entries({
    sbml: "model",
    model: modelLists.replace(/\w+/g, "listOf$&"),
    listOfFunctionDefinitions: "functionDefinition",
    listOfUnitDefinitions: "unitDefinition",
    unitDefinition: "listOfUnits",
    listOfUnits: "unit",
    listOfCompartmentTypes: "compartmentType",
    listOfSpeciesTypes: "speciesType",
    listOfCompartments: "compartment",
    listOfSpecies: "species",
    listOfParameters: "parameter",
    listOfInitialAssignments: "initialAssignment",
    listOfRules: "assignmentRule rateRule algebraicRule",
    listOfConstraints: "constraint",
    listOfReactions: "reaction",
    reaction: "listOfReactants listOfProducts listOfModifiers kineticLaw",
    listOfReactants: "speciesReference",
    listOfProducts: "speciesReference",
    listOfModifiers: "modifierSpeciesReference",
    speciesReference: "stoichiometryMath",
    kineticLaw: "listOfParameters listOfLocalParameters",
    listOfLocalParameters: "localParameter",
    listOfEvents: "event",
    event: "trigger delay priority listOfEventAssignments",
    listOfEventAssignments: "eventAssignment",
  }).map(([name, children]) => [name, children.split(" ")]),
);

/** The core of an SBML file. Elements of packages that do not change its meaning are left out. */
export class SbmlDocument {
  readonly level: number;
  readonly model: XmlElement;
  private readonly core: string;

  constructor(
    readonly source: Source,
    root: XmlElement,
  ) {
    if (root.name !== "sbml") {
      throw this.error(root, `This XML is not SBML: it holds <${root.name}>. Export it as SBML.`);
    }
    this.core = root.namespace;
    this.level = Number(this.text(root, "level"));
    if (this.level !== 2 && this.level !== 3) {
      throw this.error(root, `SBML Level ${this.level} is not supported. Convert it to Level 3.`);
    }
    this.refusePackages(root);
    this.checkContents(root);
    const model = this.child(root, "model");
    if (!model) throw this.error(root, "This SBML file holds no <model>.");
    this.model = model;
  }

  child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
    const [first, second] = this.coreChildren(parent).filter((child) => child.name === name);
    if (second) throw this.error(second, `There is already a <${name}> here. Keep one.`);
    return first;
  }

  /** The items of `<listOf…>`. */
  list(parent: XmlElement | undefined, name: string): XmlElement[] {
    return this.coreChildren(this.child(parent, `listOf${name}`));
  }

  /** Since Level 3 Version 2 a formula may be left out, and its element then has no effect. */
  math(parent: XmlElement | undefined): XmlElement | undefined {
    const [math, second] = parent?.children.filter(({ name }) => name === "math") ?? [];
    if (second) throw this.error(second, `There is already a <math> here. Keep one.`);
    return math && (math.children.length > 0 || math.text !== "") ? math : undefined;
  }

  text(element: XmlElement, attribute: string): string {
    const value = element.attributes.get(attribute);
    if (value) return value;
    throw this.error(element, `<${element.name}> needs the attribute "${attribute}".`);
  }

  number(element: XmlElement, attribute: string): number | undefined {
    const text = element.attributes.get(attribute);
    if (text === undefined) return undefined;
    const value = doubleOf(text);
    if (value !== undefined) return value;
    throw this.error(element, `"${attribute}" must be a number, such as 1.5e-3, not "${text}".`);
  }

  flag(element: XmlElement, attribute: string, otherwise: boolean): boolean {
    const text = element.attributes.get(attribute)?.toLowerCase();
    if (text === undefined) return otherwise;
    if (["true", "1", "false", "0"].includes(text)) return text === "true" || text === "1";
    throw this.error(element, `"${attribute}" must be true or false, not "${text}".`);
  }

  error({ at }: XmlElement, reason: string): Error {
    return this.source.error(at, reason);
  }

  private coreChildren(parent: XmlElement | undefined): XmlElement[] {
    const isCore = ({ name, namespace }: XmlElement): boolean =>
      namespace === this.core && name !== "math";
    return parent?.children.filter(isCore) ?? [];
  }

  private checkContents(parent: XmlElement): void {
    const allowed = contents.get(parent.name) ?? [];
    for (const child of this.coreChildren(parent)) {
      if (!allowed.includes(child.name)) {
        const suggestion = didYouMean(child.name, allowed);
        throw this.error(child, `SBML has no <${child.name}> in <${parent.name}>.${suggestion}`);
      }
      this.checkContents(child);
    }
  }

  private refusePackages(root: XmlElement): void {
    for (const key of root.attributes.keys()) {
      if (!key.endsWith(" required") || !this.flag(root, key, false)) continue;
      const [namespace] = key.split(" ");
      const name = packageName(namespace);
      // This one only brings the mathematics of Version 2 to Version 1.
      if (name === "l3v2extendedmath") continue;
      const use = firstUse(root, namespace);
      if (!use) continue;
      const remedy = "Export it as core SBML.";
      throw this.error(use, `The required SBML package "${name}" is not supported. ${remedy}`);
    }
  }
}

/**
 * Tools declare packages that a model does not use, so only a use that changes its meaning counts.
 * These only describe the model, or offer parts to a submodel, which would itself be a use.
 */
const INERT = [
  "listOfPorts",
  "listOfModelDefinitions",
  "listOfExternalModelDefinitions",
  "listOfUncertainties",
];

function packageName(namespace: string): string {
  return /level3\/version\d+\/([^/ ]+)/.exec(namespace)?.[1] ?? namespace;
}

/** The first element below `parent` that is of the package, or has one of its attributes or symbols. */
function firstUse(parent: XmlElement, namespace: string): XmlElement | undefined {
  const symbols = `/symbols/${packageName(namespace)}/`;
  for (const child of parent.children) {
    const { name, attributes, children } = child;
    if (child.namespace === namespace) {
      if (INERT.includes(name) || (name.startsWith("listOf") && children.length === 0)) continue;
      return child;
    }
    if ([...attributes.keys()].some((key) => key.startsWith(`${namespace} `))) return child;
    // The symbols of distrib are read as draws. The elements of its early drafts are not.
    const isRead = packageName(namespace) === "distrib";
    if (!isRead && attributes.get("definitionURL")?.includes(symbols)) return child;
    const use = firstUse(child, namespace);
    if (use) return use;
  }
  return undefined;
}
