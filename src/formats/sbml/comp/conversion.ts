// Rewrites a submodel's formulas in the ids and the scales of the flat model.
import { limits } from "../../../model/limits.js";
import { attributeOf, descendants, type XmlElement } from "../xml.js";
import { type Composition, isCore, isGone, isLocal, type ModelPart } from "./instances.js";
import { chainOf, survivorOf } from "./replacements.js";

function node(place: XmlElement, name: string, children: XmlElement[] = [], text = ""): XmlElement {
  return { ...place, name, children, text };
}

function applied(place: XmlElement, operator: string, operands: XmlElement[]): XmlElement {
  return operands.length > 1
    ? node(place, "apply", [node(place, operator), ...operands])
    : operands[0];
}

function isSymbol({ attributes }: XmlElement, name: string): boolean {
  return !!attributes.get("definitionURL")?.endsWith(`/${name}`);
}

/** Before Level 3 Version 2, `rateOf` is written as a function that gives NaN. */
function standsForRateOf({ xml }: ModelPart): boolean {
  const isNaN = ({ name }: XmlElement): boolean => name === "notanumber";
  return xml.attributes.get("id") === "rateOf" && descendants(xml).some(isNaN);
}

/** The value of a replaced element, times these, is the value of its replacement. */
function factorsOf(part: ModelPart | undefined): ModelPart[] {
  return part ? chainOf(part).flatMap(({ replacement }) => replacement?.factor ?? []) : [];
}

export function localsOf(law: ModelPart): ModelPart[] {
  return law.children.flatMap(({ children }) => children.filter(isLocal));
}

/** Follows the table of conversion factors in the comp specification. */
export class Conversion {
  constructor(private readonly composition: Composition) {}

  /** What stands for `part` in the flat model. A local parameter is `reaction.id`. */
  idOf(part: ModelPart, place: XmlElement): string {
    const survivor = survivorOf(part);
    const { id, parent } = survivor;
    if (id && isCore(survivor) && !isGone(survivor)) {
      return isLocal(survivor) ? `${parent?.parent?.parent?.id}.${id}` : id;
    }
    const reason =
      `"${attributeOf(part.xml, "id")}" is used here, but was deleted or has no id in the flat ` +
      `model. Delete or replace this too.`;
    throw this.composition.error(place, reason);
  }

  /** The `<math>` of `owner`. */
  math(math: XmlElement, owner: ModelPart): XmlElement {
    const { composition } = this;
    const { xml, instance } = owner;
    const { time, extent, index } = instance;
    // A deleted local parameter no longer hides the global one.
    const locals = localsOf(owner).filter((local) => local.replacement || !isGone(local));
    const meaningOf = (name: XmlElement): ModelPart =>
      locals.find((local) => local.xml.attributes.get("id") === name.text.trim()) ??
      composition.find(instance, "idRef", name.text.trim(), name);
    // The names in a function are its own arguments.
    const isName = ({ name }: XmlElement): boolean =>
      name === "ci" && xml.name !== "functionDefinition";

    const convert = (element: XmlElement): XmlElement => {
      if (isName(element)) return this.valueOf(meaningOf(element), element);
      if (isSymbol(element, "time")) return this.scaled(element, [], time);
      const [head, ...rest] = element.children;
      if (element.name !== "apply" || !head) {
        return { ...element, children: element.children.map(convert) };
      }
      const callee = head.name === "ci" ? index.get(`idRef ${head.text.trim()}`) : undefined;
      const isRateOf = callee ? standsForRateOf(callee) : isSymbol(head, "rateOf");
      if (isRateOf && rest.length === 1 && isName(rest[0])) {
        const [name, part] = [rest[0], meaningOf(rest[0])];
        const factors = factorsOf(part);
        if (factors.some((factor) => factor.xml.attributes.get("constant") === "false")) {
          throw composition.error(name, "rateOf needs a conversion factor that is constant.");
        }
        const operands = [node(head, "rateOf"), { ...name, text: this.idOf(part, name) }];
        return this.scaled({ ...element, children: operands }, time, factors);
      }
      const called = callee ? { ...head, text: this.idOf(callee, head) } : head;
      return { ...element, children: [called, ...rest.map(convert)] };
    };

    const target =
      composition.referredBy(owner, "variable") ?? composition.referredBy(owner, "symbol");
    const isLaw = xml.name === "kineticLaw";
    const times = isLaw ? extent : xml.name === "delay" ? time : factorsOf(target);
    const over = isLaw || xml.name === "rateRule" ? time : [];
    return {
      ...math,
      children: math.children.map((each) => this.scaled(convert(each), times, over)),
    };
  }

  /** The value that `part` has in the scale of its own model. */
  private valueOf(part: ModelPart, place: XmlElement, depth = 0): XmlElement {
    if (depth > 2 * limits.submodelNesting) {
      throw this.composition.error(part.xml, "This conversion factor depends on itself.");
    }
    const name = node(place, "ci", [], this.idOf(part, place));
    // A reaction's law was converted to the main model's time and extent.
    const outermost = chainOf(part).findLast((_, at, chain) => chain[at - 1]?.replacement?.isOuter);
    const isRate = survivorOf(part).xml.name === "reaction";
    const { time = [], extent = [] } = isRate ? (outermost ?? part).instance : {};
    return this.scaled(name, time, [...factorsOf(part), ...extent], depth + 1);
  }

  private scaled(
    formula: XmlElement,
    times: ModelPart[],
    over: ModelPart[],
    depth = 0,
  ): XmlElement {
    this.composition.count(times.length + over.length, formula);
    const [above, below] = [times, over].map((factors) =>
      factors.map((factor) => this.valueOf(factor, formula, depth)),
    );
    const product = applied(formula, "times", [...above, formula]);
    if (below.length === 0) return product;
    return applied(formula, "divide", [product, applied(formula, "times", below)]);
  }
}
