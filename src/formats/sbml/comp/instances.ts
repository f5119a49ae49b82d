// Instantiates the submodels of an SBML model, and finds the elements that comp refers to.
import { limits } from "../../../model/limits.js";
import { didYouMean, withCommas } from "../../../model/wording.js";
import type { ModelFile, ModelFiles } from "../../model-files.js";
import { attributeOf, descendants, type XmlElement } from "../xml.js";

/** An element of one instance. A `<math>` has no parts below it. */
export interface ModelPart {
  xml: XmlElement;
  instance: ModelInstance;
  /** Of an instance's model, its `<submodel>`. */
  parent?: ModelPart;
  children: ModelPart[];
  /** What a `<submodel>` instantiates. */
  inner?: ModelInstance;
  deleted?: boolean;
  /** `isOuter` tells a `<replacedElement>` from a `<replacedBy>`. */
  replacement?: { by: ModelPart; factor?: ModelPart; isOuter?: boolean };
  /** The outer element that gave way to this one by `<replacedBy>`, and whose id it takes. */
  namesake?: ModelPart;
  /** Its id in the flat model. */
  id?: string;
}

/** The main model, or one use of a model as a submodel. */
export interface ModelInstance {
  /** Such as `outer__inner__`. */
  prefix: string;
  file: ModelFile;
  /** The model first, then its elements as the file orders them. */
  parts: ModelPart[];
  /** Keyed by the attribute that would refer to the part, a space and its value. */
  index: Map<string, ModelPart>;
  /** The conversion factors of every submodel down to this one. */
  time: ModelPart[];
  extent: ModelPart[];
}

const REFERENCES = ["portRef", "idRef", "unitRef", "metaIdRef"];

/** What a model may hold of comp, so that a misspelt element is not passed over. */
const ELEMENTS =
  /^(listOf(Submodel|Port|Deletion|ReplacedElement)s|submodel|port|deletion|replaced(Element|By)|s[Bb]aseRef)$/;

export function isCompNamespace(text: string): boolean {
  return /\/level3\/version\d+\/comp\//.test(text);
}

export function isComp({ namespace }: XmlElement): boolean {
  return isCompNamespace(namespace);
}

export function isCore({ xml, instance }: ModelPart): boolean {
  return xml.namespace === instance.file.root?.namespace;
}

export function isLocal({ xml }: ModelPart): boolean {
  return xml.name === "localParameter";
}

/** Whether it, or an element or a submodel that holds it, was deleted or replaced. */
export function isGone(part: ModelPart | undefined): boolean {
  return !!part && (part.deleted || !!part.replacement || isGone(part.parent));
}

/** The model of a file, and the definitions beside it. */
export function modelsIn(root: XmlElement): XmlElement[] {
  return root.children.flatMap((child) =>
    isComp(child) ? child.children : child.name === "model" ? child : [],
  );
}

export class Composition {
  /** Each comes before its own submodels. */
  readonly instances: ModelInstance[] = [];
  private elements = 0;

  constructor(readonly files: ModelFiles) {}

  error({ at }: XmlElement, reason: string): Error {
    return this.files.error(at, reason);
  }

  count(elements: number, place: XmlElement): void {
    this.elements += elements;
    if (this.elements > limits.xmlElements) throw this.limit(place, limits.xmlElements, "elements");
  }

  instantiate(file: ModelFile, model: XmlElement, path: ModelPart[] = []): ModelInstance {
    const root = this.files.xml(file);
    if (root.attributes.get("level") !== "3") {
      throw this.error(root, "Submodels need SBML Level 3. Convert this file to it.");
    }
    const submodel = path.at(-1);
    const factors = (kind: "time" | "extent"): ModelPart[] =>
      path.flatMap((each) => this.referredBy(each, `${kind}ConversionFactor`) ?? []);
    const instance: ModelInstance = {
      prefix: path.map(({ xml }) => `${this.files.required(xml, "id")}__`).join(""),
      file,
      parts: [],
      index: new Map(),
      time: factors("time"),
      extent: factors("extent"),
    };
    this.instances.push(instance);
    this.addPart(model, instance, submodel);
    for (const part of instance.parts) {
      const { xml } = part;
      if (xml.name !== "submodel") continue;
      const id = this.files.required(xml, "modelRef");
      const [home, definition] = this.definitionOf(file, xml, id);
      const inner = [...path, part];
      if (inner.some((each) => each.instance.parts[0].xml === definition)) {
        throw this.error(xml, `The model "${id}" holds itself as a submodel. Break the loop.`);
      }
      const { submodels, submodelNesting } = limits;
      if (inner.length > submodelNesting) throw this.limit(xml, submodelNesting, "levels");
      if (this.instances.length > submodels) throw this.limit(xml, submodels, "submodels");
      part.inner = this.instantiate(home, definition, inner);
    }
    return instance;
  }

  find(
    { index, prefix }: ModelInstance,
    reference: string,
    id: string,
    place: XmlElement,
  ): ModelPart {
    const part = index.get(`${reference} ${id}`) ?? index.get(`other ${id}`);
    if (part) return part;
    const ids = [...index.keys()].flatMap((key) => key.split(`${reference} `)[1] ?? []);
    const model = prefix ? `submodel "${prefix.slice(0, -2)}"` : "model";
    const what = reference.slice(0, -3).toLowerCase();
    throw this.error(place, `The ${model} has no ${what} "${id}".${didYouMean(id, ids)}`);
  }

  /** The element of the same model that an attribute names, if the attribute is there. */
  referredBy({ xml, instance }: ModelPart, attribute: string): ModelPart | undefined {
    const id = attributeOf(xml, attribute);
    return id === undefined ? id : this.find(instance, "idRef", id, xml);
  }

  /** What an SBaseRef points to in a submodel, through ports and nested references. */
  target(xml: XmlElement, submodel: ModelPart | undefined): ModelPart {
    if (!submodel?.inner) throw this.error(xml, `<${xml.name}> must point into a submodel.`);
    const allowed = REFERENCES.slice(Number(xml.name === "port"));
    const [reference, second] = allowed.filter((name) => attributeOf(xml, name));
    if (!reference || second) {
      throw this.error(xml, `<${xml.name}> needs exactly one of ${allowed.join(", ")}.`);
    }
    const found = this.find(submodel.inner, reference, this.files.required(xml, reference), xml);
    const part = reference === "portRef" ? this.target(found.xml, submodel) : found;
    const nested = xml.children.find(({ name }) => /^sbaseref$/i.test(name));
    return nested ? this.target(nested, part) : part;
  }

  private limit(place: XmlElement, most: number, what: string): Error {
    const size = `${withCommas(most)} ${what}`;
    return this.error(place, `Flattened, the model has more than ${size}, which is the limit.`);
  }

  /** Follows external definitions to the model at their end. Without an id, a file's own model. */
  private definitionOf(
    file: ModelFile,
    place: XmlElement,
    id: string | undefined,
    passed: XmlElement[] = [],
  ): [ModelFile, XmlElement] {
    const models = modelsIn(this.files.xml(file));
    const [model, second] = models.filter((each) =>
      id ? attributeOf(each, "id") === id : each.name === "model",
    );
    if (second) throw this.error(second, `The id "${id}" is used twice. Rename one.`);
    if (!model) {
      const ids = models.flatMap((each) => attributeOf(each, "id") ?? []);
      const what = id ? `model "${id}".${didYouMean(id, ids)}` : "<model>.";
      throw this.error(place, `${file.source.fileName ?? "The file"} has no ${what}`);
    }
    if (model.name !== "externalModelDefinition") return [file, model];
    if (passed.includes(model) || passed.length > limits.submodelNesting) {
      throw this.error(model, "These external definitions never reach a model. Break the loop.");
    }
    const home = this.files.follow(file, model);
    return this.definitionOf(home, model, attributeOf(model, "modelRef"), [...passed, model]);
  }

  private addPart(xml: XmlElement, instance: ModelInstance, parent?: ModelPart): ModelPart {
    const part: ModelPart = { xml, instance, parent, children: [] };
    const isMath = xml.name === "math";
    this.count(isMath ? descendants(xml).length : 1, xml);
    if (instance.parts.push(part) > 1) this.enter(part);
    if (!isMath) part.children = xml.children.map((child) => this.addPart(child, instance, part));
    return part;
  }

  /** Ports and units have ids of their own kinds. A local parameter is found only by its metaid. */
  private enter(part: ModelPart): void {
    const { xml, instance } = part;
    const { name } = xml;
    if (isComp(xml) && !ELEMENTS.test(name)) throw this.error(xml, `comp has no <${name}> here.`);
    const [id, metaid] = [attributeOf(xml, "id"), attributeOf(xml, "metaid")];
    if (metaid) instance.index.set(`metaIdRef ${metaid}`, part);
    if (!id || isLocal(part)) return;
    const reference = name === "port" ? "portRef" : name === "unitDefinition" ? "unitRef" : "idRef";
    const isKnown = isComp(xml) || isCore(part);
    const key = `${isKnown ? reference : "other"} ${id}`;
    if (isKnown && instance.index.has(key)) {
      throw this.error(xml, `The id "${id}" is used twice. Rename one.`);
    }
    instance.index.set(key, part);
  }
}
