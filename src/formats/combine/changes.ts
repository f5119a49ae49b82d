// Applies the changes of a SED-ML model to the tree of an SBML file.
import { isXml, type ModelFile, type ModelFiles } from "../model-files.js";
import { modelsIn } from "../sbml/comp/instances.js";
import { doubleOf } from "../sbml/mathml.js";
import { attributeOf, descendants, type XmlElement } from "../sbml/xml.js";

/** The attributes that may give each element its value. */
const VALUES = new Map([
  ["parameter", ["value"]],
  ["localParameter", ["value"]],
  ["compartment", ["size"]],
  ["speciesReference", ["stoichiometry"]],
  ["species", ["initialConcentration", "initialAmount"]],
]);

/** A step of XPath: to children or descendants, by name, and by an attribute or a position. */
const STEP =
  /^\/(\/|descendant::)?(?:[\w.-]+:)?([\w*]+)(?:\[\s*(?:@(?:[\w.-]+:)?(\w+)\s*=\s*(["'])(.*?)\4|(\d+))\s*\])?/;

/** The elements that an XPath selects, whatever their namespaces. Undefined if it is of another form. */
function selected(path: string, root: XmlElement): XmlElement[] | undefined {
  let found = [{ ...root, children: [root] }];
  while (path) {
    const step = STEP.exec(path);
    if (!step) return undefined;
    const [whole, isDeep, name, key, , value, position] = step;
    if (isDeep && position) return undefined;
    const fits = (each: XmlElement): boolean =>
      [each.name, "*"].includes(name) && (!key || attributeOf(each, key) === value);
    const next = found.flatMap((parent) => {
      const all = (isDeep ? descendants(parent).slice(1) : parent.children).filter(fits);
      return position ? (all[Number(position) - 1] ?? []) : all;
    });
    found = [...new Set(next)];
    path = path.slice(whole.length);
  }
  return found;
}

/** Whether an initial assignment or a rule of its model takes the place of the element's value. */
function isOverridden(element: XmlElement, root: XmlElement): boolean {
  const id = element.attributes.get("id");
  const overrides = ({ name, attributes }: XmlElement): boolean =>
    name !== "rateRule" && !!id && (attributes.get("symbol") ?? attributes.get("variable")) === id;
  return modelsIn(root).some((model) => {
    const items = model.children.flatMap(({ children }) => children);
    return items.includes(element) && items.some(overrides);
  });
}

export function applyChange(change: XmlElement, file: ModelFile, files: ModelFiles): void {
  const refusal = (cause: string): Error =>
    files.error(
      change.at,
      `This change cannot be applied: ${cause}. Mend it, or unpack the model and use --set.`,
    );
  if (change.name !== "changeAttribute" || !isXml(file)) {
    throw refusal("only <changeAttribute> in an SBML model is supported");
  }
  const [target, value] = ["target", "newValue"].map((name) => files.required(change, name));
  const [path, given] = target.split(/\/@(?=\w+$)/);
  const root = files.xml(file);
  const elements = selected(path, root);
  if (!elements) throw refusal(`the XPath ${target} is of a form that is not supported`);
  if (elements.length !== 1) throw refusal(`${elements.length} elements match ${target}`);
  const [element] = elements;
  const attributes = new Map(element.attributes);
  const values = VALUES.get(element.name) ?? [];
  // A target without an attribute means the element's value, as a formula would read it.
  const isAmount = /^(true|1)$/.test(attributes.get("hasOnlySubstanceUnits") ?? "");
  const key = given ?? values[Number(isAmount)] ?? "value";
  if (values.includes(key)) {
    if (doubleOf(value) === undefined) throw refusal(`"${value}" is no number`);
    if (isOverridden(element, root)) {
      throw refusal(`an initial assignment or a rule overrides "${attributes.get("id")}"`);
    }
    values.forEach((each) => attributes.delete(each));
  } else if (!attributes.has(key)) {
    throw refusal(`<${element.name}> has no attribute "${key}"`);
  }
  element.attributes = attributes.set(key, value);
}
