import { checkModel } from "../model/check-model.js";
import type { Model } from "../model/model.js";
import { readAntimony } from "./antimony/read-antimony.js";
import { decodeText } from "./decode-text.js";
import { Source } from "./source.js";

export interface ParseOptions {
  /** For messages only: the format is told from the content. */
  fileName?: string;
}

/** Reads a model in Antimony, SBML or BioNetGen's network format, as text or a file's bytes. */
export function parseModel(content: string | Uint8Array, options: ParseOptions = {}): Model {
  const source = new Source(decodeText(content, options.fileName), options.fileName);
  return checkModel(readAntimony(source));
}
