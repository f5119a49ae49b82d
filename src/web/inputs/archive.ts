// A COMBINE archive as text for the editor: its model, flattened and with the task's changes.
import { asArchived, openArchive } from "../../formats/combine/archive.js";
import { isXml } from "../../formats/model-files.js";
import { readModelFile } from "../../formats/parse-model.js";
import { flattened } from "../../formats/sbml/comp/flatten.js";
import type { XmlElement } from "../../formats/sbml/xml.js";

export interface OpenedFile {
  text: string;
  fileName: string;
  until?: number;
  notice?: string;
}

function escaped(text: string): string {
  return text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function written(element: XmlElement, outerNamespace = "", indent = ""): string {
  const { name, namespace, children } = element;
  const attributes = [...element.attributes].flatMap(([key, value], at) => {
    const [uri, local] = key.split(" ");
    if (local === undefined) return ` ${key}="${escaped(value)}"`;
    // The namespaces of XML itself, such as that of `xmlns`, cannot be declared.
    if (uri.startsWith("http://www.w3.org/")) return [];
    return ` xmlns:p${at}="${escaped(uri)}" p${at}:${local}="${escaped(value)}"`;
  });
  if (namespace !== outerNamespace) attributes.unshift(` xmlns="${escaped(namespace)}"`);
  const text = escaped(element.text.trim());
  const lines = children.map((child) => `\n${written(child, namespace, `${indent}  `)}`);
  const content =
    (name === "cn" ? text.replace(/\s+/, " <sep/> ") : text) +
    (lines.length > 0 ? `${lines.join("")}\n${indent}` : "");
  return `${indent}<${name}${attributes.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

export function archiveAsText(bytes: Uint8Array, fileName: string): OpenedFile {
  const archive = openArchive(bytes, fileName);
  const { files, model } = archive;
  // Reading it here lets a fault name its own file and line.
  const { warnings } = asArchived({ ...readModelFile(files, model), warnings: [] }, archive);
  return {
    text: isXml(model) ? `${written(flattened(files, model))}\n` : model.source.text,
    fileName: model.path.replace(/.*\//, ""),
    until: archive.timeCourse?.end,
    notice: warnings.map(({ message }) => message).join(" "),
  };
}
