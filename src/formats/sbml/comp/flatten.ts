// Turns an SBML model with submodels into core SBML, by the specification of Hierarchical Model
// Composition (Smith and others), Version 1. An element of a submodel is named `submodel__id`.
import type { ModelFile, ModelFiles } from "../../model-files.js";
import { descendants, type XmlElement } from "../xml.js";
import { Conversion, localsOf } from "./conversion.js";
import {
  Composition,
  isComp,
  isCompNamespace,
  isCore,
  isGone,
  type ModelPart,
} from "./instances.js";
import { compose, survivorOf } from "./replacements.js";

/** The attributes of the core that name an element. */
const REFERENCES = ["compartment", "species", "symbol", "variable", "conversionFactor"];

/** An element, its attribute, and the attribute of its model that is the default. */
const DEFAULTS = [
  ["species", "conversionFactor", "conversionFactor"],
  ["species", "substanceUnits", "substanceUnits"],
  ["compartment", "units", "volumeUnits"],
];

/** The file's tree with its submodels written out, or as it is if it has none. */
export function flattened(files: ModelFiles, file: ModelFile): XmlElement {
  const root = files.xml(file);
  const model = root.children.find(({ name }) => name === "model");
  const composes = (element: XmlElement): boolean =>
    isComp(element) && !/^(listOf(Ports|Submodels)|port)$/.test(element.name);
  if (!model || !descendants(model).some(composes)) return root;

  const composition = new Composition(files);
  const [main] = composition.instantiate(file, model).parts;
  compose(composition);
  const writer = new FlatWriter(composition, root.namespace);
  const lists = new Map<string, XmlElement>();
  const attributes = new Map(root.attributes);
  for (const { parts, file } of composition.instances) {
    if (isGone(parts[0])) continue;
    for (const list of writer.childrenOf(parts[0])) {
      const key = `${list.namespace} ${list.name}`;
      const joined = lists.get(key) ?? { ...list, children: [] };
      for (const item of list.children) joined.children.push(item);
      lists.set(key, joined);
    }
    // The core reader refuses a package that any of the files requires and uses.
    for (const [key, value] of files.xml(file).attributes) {
      if (key.endsWith(" required") && value !== "false") attributes.set(key, value);
    }
  }
  const flat = { ...model, attributes: writer.attributesOf(main), children: [...lists.values()] };
  return {
    ...root,
    attributes: new Map([...attributes].filter(([key]) => !isCompNamespace(key))),
    children: root.children.flatMap((each) => (each === model ? flat : isComp(each) ? [] : each)),
  };
}

class FlatWriter {
  private readonly conversion: Conversion;

  constructor(
    private readonly composition: Composition,
    private readonly namespace: string,
  ) {
    this.conversion = new Conversion(composition);
  }

  childrenOf(parent: ModelPart): XmlElement[] {
    const children = parent.children.flatMap((part): XmlElement | never[] => {
      const { xml } = part;
      // Modifiers change no number, and may name a species that was deleted.
      const isIdle = isComp(xml) || xml.name === "listOfModifiers";
      if (isIdle || part.deleted || part.replacement) return [];
      if (xml.name === "math") return this.conversion.math(xml, parent);
      if (!isCore(part)) return xml;
      const [attributes, children] = [this.attributesOf(part), this.childrenOf(part)];
      return { ...xml, namespace: this.namespace, attributes, children };
    });
    // A local parameter must not hide an outer element that the law has come to read.
    const hiding = localsOf(parent).find(
      (local) =>
        !isGone(local) &&
        children.flatMap(descendants).some(({ name, text }) => name === "ci" && text === local.id),
    );
    if (!hiding) return children;
    do hiding.id += "_";
    while (localsOf(parent).some((local) => local !== hiding && local.id === hiding.id));
    return this.childrenOf(parent);
  }

  attributesOf(part: ModelPart): Map<string, string> {
    const { xml, instance, id } = part;
    const attributes = new Map(xml.attributes);
    const isSolid = Number(attributes.get("spatialDimensions") ?? 3) === 3;
    for (const [name, key, common] of DEFAULTS) {
      const value = attributes.get(key) ?? instance.parts[0].xml.attributes.get(common);
      if (xml.name === name && value && isSolid) attributes.set(key, value);
    }
    for (const [key, value] of attributes) {
      const unit = /units$/i.test(key) && instance.index.get(`unitRef ${value}`);
      if (unit)
        attributes.set(key, isGone(survivorOf(unit)) ? "" : this.conversion.idOf(unit, xml));
      // A reaction's compartment changes no number either.
      if (!REFERENCES.includes(key) || xml.name === "reaction") continue;
      const referred = this.composition.find(instance, "idRef", value, xml);
      attributes.set(key, this.conversion.idOf(referred, xml));
    }
    const named = part.namesake ?? part;
    const name = named.xml.attributes.get("name") ?? attributes.get("name");
    if (name) attributes.set("name", named.instance.prefix + name);
    return id ? attributes.set("id", id) : attributes;
  }
}
