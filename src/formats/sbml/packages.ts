// Tools declare packages that a model does not use. Only a package that changes its meaning counts.
import type { XmlElement } from "./xml.js";

/** These only describe the model, or offer parts to a submodel, which would itself be a use. */
const INERT = [
  "listOfPorts",
  "listOfModelDefinitions",
  "listOfExternalModelDefinitions",
  "listOfUncertainties",
];

export function packageName(namespace: string): string {
  return /level3\/version\d+\/([^/ ]+)/.exec(namespace)?.[1] ?? namespace;
}

/** The first element below `parent` that is of the package, or has one of its attributes or symbols. */
export function firstUse(parent: XmlElement, namespace: string): XmlElement | undefined {
  const symbols = `/symbols/${packageName(namespace)}/`;
  for (const child of parent.children) {
    const { name, attributes, children } = child;
    if (child.namespace === namespace) {
      if (INERT.includes(name) || (name.startsWith("listOf") && children.length === 0)) continue;
      return child;
    }
    if ([...attributes.keys()].some((key) => key.startsWith(`${namespace} `))) return child;
    if (attributes.get("definitionURL")?.includes(symbols)) return child;
    const use = firstUse(child, namespace);
    if (use) return use;
  }
  return undefined;
}
