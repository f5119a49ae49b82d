// The files that one model is read from: its own, and those beside it or in its archive.
import { ModelError, type Position } from "../model/errors.js";
import { limits } from "../model/limits.js";
import { withCommas } from "../model/wording.js";
import { decodeText } from "./decode-text.js";
import { attributeOf, descendants, readXml, type XmlElement } from "./sbml/xml.js";
import { Source } from "./source.js";

/** A folder or an archive. Its paths are relative, with "/" between their parts and no "..". */
export interface Folder {
  /** For messages. */
  nameOf(path: string): string;
  /** Throws a `ModelError` if the file is missing, or holds more bytes than `room`. */
  read(path: string, room: number): Uint8Array;
}

export interface ModelFile {
  path: string;
  source: Source;
  /** Where its text starts, among the offsets of all the files. */
  start: number;
  root?: XmlElement;
}

export const sizeComplaint = `The model's files hold more than ${limits.fileBytes / 2 ** 20} MB, which is the limit.`;

/** The path that a URI in the file `from` names. Undefined if it leads out of the folder. */
export function pathOf(uri: string, from = ""): string | undefined {
  let text = uri.replace(/^file:/i, "");
  try {
    text = decodeURIComponent(text);
  } catch {
    // The percent sign is part of the name.
  }
  if (/^([a-z][\w+.-]*:|[\\/])/i.test(text)) return undefined;
  const parts = from.split("/").slice(0, -1);
  for (const part of text.split(/[\\/]/)) {
    if (part === ".." && parts.pop() === undefined) return undefined;
    if (!["..", ".", ""].includes(part)) parts.push(part);
  }
  return parts.join("/");
}

/** Offsets run on from one file to the next, so that an element's `at` also tells its file. */
export class ModelFiles extends Source {
  private readonly files: ModelFile[] = [];
  private size = 0;

  constructor(private readonly folder?: Folder) {
    super("");
  }

  override position(offset: number): Position {
    const { source, start } = this.files.findLast(({ start }) => start <= offset) ?? this.files[0];
    return source.position(offset - start);
  }

  add(path: string, content: string | Uint8Array, fileName?: string): ModelFile {
    const source = new Source(decodeText(content, fileName), fileName);
    const file = { path, source, start: this.size };
    this.size += source.text.length;
    if (this.size > limits.fileBytes) throw new ModelError(sizeComplaint);
    this.files.push(file);
    return file;
  }

  open(path: string): ModelFile {
    const { files, folder } = this;
    const known = files.find((file) => file.path === path);
    if (known) return known;
    if (!folder) {
      throw new ModelError(
        `The model needs the file "${path}", but was given without its folder. ` +
          `Read it with loadModel, or put both files in a COMBINE archive.`,
      );
    }
    if (files.length >= limits.files) {
      throw new ModelError(
        `The model has more than ${withCommas(limits.files)} files, which is the limit.`,
      );
    }
    return this.add(path, folder.read(path, limits.fileBytes - this.size), folder.nameOf(path));
  }

  /** The file that the `source` attribute of an element in `from` names. */
  follow(from: ModelFile, element: XmlElement): ModelFile {
    const uri = this.required(element, "source");
    const path = pathOf(uri, from.path);
    try {
      if (path) return this.open(path);
    } catch (error) {
      throw error instanceof ModelError ? this.error(element.at, error.message) : error;
    }
    throw this.error(
      element.at,
      `"${uri}" is not in the model's folder or archive, and nothing else is ever read or ` +
        `fetched. Put a copy there, and give its name as the source.`,
    );
  }

  /** A file is parsed once, so a change to its tree lasts. */
  xml(file: ModelFile): XmlElement {
    if (!file.root) {
      if (!isXml(file)) throw file.source.error(0, "This file is empty, or not XML.");
      file.root = readXml(file.source);
      if (file.start > 0) for (const element of descendants(file.root)) element.at += file.start;
    }
    return file.root;
  }

  required(element: XmlElement, name: string): string {
    const value = attributeOf(element, name);
    if (value) return value;
    throw this.error(element.at, `<${element.name}> needs the attribute "${name}".`);
  }
}

export function isXml({ source }: ModelFile): boolean {
  return source.text.trimStart().startsWith("<");
}
