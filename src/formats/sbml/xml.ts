// Parses XML into a plain tree, within limits on its size and depth.
import { SaxesParser, type SaxesTagNS } from "saxes";
import { limits, nestingComplaint } from "../../model/limits.js";
import { withCommas } from "../../model/wording.js";
import { plainSigns } from "../decode-text.js";
import type { Source } from "../source.js";

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  namespace: string;
  /** An attribute in a namespace is keyed by that namespace, a space and its name. */
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  /** The text of MathML's `<sep/>` is a space. */
  text: string;
  at: number;
}

/** Elements that describe a model to people and other programs. Their content is not kept. */
const descriptive = new Set(["notes", "annotation", "annotation-xml", "message"]);
const noAttributes = new Map<string, string>();

/** The root element. Saxes reads no DTD, so no entity is ever fetched or expanded. */
export function readXml(source: Source): XmlElement {
  const start = source.text.indexOf("<");
  const parser = new SaxesParser({ xmlns: true, position: false });
  const tree = new TreeBuilder(source);
  const place = (): number => Math.min(start + parser.position, source.text.length);
  parser.on("opentag", (tag) => tree.open(tag, source.text.lastIndexOf("<", place() - 1)));
  parser.on("closetag", () => tree.close());
  parser.on("text", (text) => tree.addText(text));
  parser.on("cdata", (text) => tree.addText(text));
  parser.on("error", ({ message }) => {
    if (tree.isSkipping && /undefined entity|unbound namespace/.test(message)) return;
    throw source.error(Math.max(0, place() - 1), complaintOf(message));
  });
  parser.write(plainSigns(source.text.slice(start))).close();
  return tree.document.children[0];
}

/** The element and all below it, level by level. */
export function descendants(element: XmlElement): XmlElement[] {
  const all = [element];
  for (const { children } of all) for (const child of children) all.push(child);
  return all;
}

/** A package writes the attributes of its elements with its prefix or without. */
export function attributeOf(
  { attributes, namespace }: XmlElement,
  name: string,
): string | undefined {
  return attributes.get(`${namespace} ${name}`) ?? attributes.get(name);
}

function complaintOf(message: string): string {
  if (message.includes("undefined entity")) {
    return "XML entities and DTDs are never expanded. Write the entity's text in its place.";
  }
  const cause = message.slice(0, 200).replace(/\.?$/, ".");
  const advice = /unclosed|unexpected end/.test(message) ? " Is the file cut off?" : "";
  return `This is not well-formed XML: ${cause}${advice}`;
}

class TreeBuilder {
  readonly document = { children: [] as XmlElement[], text: "" };
  private readonly path = [this.document];
  private skipped = 0;
  private count = 0;

  constructor(private readonly source: Source) {}

  get isSkipping(): boolean {
    return this.skipped > 0;
  }

  open(tag: SaxesTagNS, at: number): void {
    const { local: name, uri: namespace } = tag;
    if (this.path.length + this.skipped > limits.nesting) {
      throw this.source.error(at, `This element ${nestingComplaint}.`);
    }
    if (name === "sep") this.addText(" ");
    if (this.isSkipping || name === "sep" || (descriptive.has(name) && this.count > 0)) {
      this.skipped++;
      return;
    }
    if (++this.count > limits.xmlElements) {
      const most = withCommas(limits.xmlElements);
      throw this.source.error(at, `The file has more than ${most} elements, which is the limit.`);
    }
    const element = { name, namespace, attributes: attributesOf(tag), children: [], text: "", at };
    this.path[this.path.length - 1].children.push(element);
    this.path.push(element);
  }

  close(): void {
    if (this.isSkipping) this.skipped--;
    else this.path.pop();
  }

  addText(text: string): void {
    const element = this.path[this.path.length - 1];
    if (!this.isSkipping && (element.text !== "" || /\S/.test(text))) element.text += text;
  }
}

function attributesOf({ attributes }: SaxesTagNS): ReadonlyMap<string, string> {
  const entries = Object.values(attributes).map(
    ({ uri, local, value }) => [uri ? `${uri} ${local}` : local, value.trim()] as const,
  );
  return entries.length > 0 ? new Map(entries) : noAttributes;
}
