// Tells a model's format from its content, and hands it to that format's reader.
import { checkModel } from "../model/preparation/check-model.js";
import { ModelError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { readAntimony } from "./antimony/read-antimony.js";
import { readNetwork } from "./bionetgen/read-network.js";
import { decodeText } from "./decode-text.js";
import { readSbml } from "./sbml/read-sbml.js";
import { Source } from "./source.js";

export interface ParseOptions {
  /** For messages only: the format is told from the content. */
  fileName?: string;
}

/** Reads a model in Antimony, SBML or BioNetGen's network format, as text or a file's bytes. */
export function parseModel(content: string | Uint8Array, options: ParseOptions = {}): Model {
  if (typeof content !== "string" && !(content instanceof Uint8Array)) {
    throw new ModelError("parseModel takes a model's text, or its bytes as a Uint8Array.");
  }
  const source = new Source(decodeText(content, options.fileName), options.fileName);
  return checkModel(readerOf(source.text)(source));
}

const bioNetGenBlock =
  /^[^\S\n]*begin[^\S\n]+(?:model|parameters|species|reactions|molecule.types|seed.species|reaction.rules)[^\S\n]*(?:#|$)/im;

function readerOf(text: string): (source: Source) => Model {
  if (text.trimStart().startsWith("<")) return readSbml;
  return bioNetGenBlock.test(text) ? readNetwork : readAntimony;
}
