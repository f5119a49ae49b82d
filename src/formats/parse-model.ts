// Tells a model's format from its content, and hands it to that format's reader.
import { checkModel } from "../model/preparation/check-model.js";
import { ModelError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { readAntimony } from "./antimony/read-antimony.js";
import { readNetwork } from "./bionetgen/read-network.js";
import { asArchived, openArchive } from "./combine/archive.js";
import { isZip } from "./decode-text.js";
import { type Folder, isXml, type ModelFile, ModelFiles } from "./model-files.js";
import { flattened } from "./sbml/comp/flatten.js";
import { readSbml } from "./sbml/read-sbml.js";

export interface ParseOptions {
  /** For messages only: the format is told from the content. */
  fileName?: string;
}

/**
 * Reads a model in Antimony, SBML or BioNetGen's network format, as text or a file's bytes, or the
 * bytes of a COMBINE archive.
 */
export function parseModel(content: string | Uint8Array, options: ParseOptions = {}): Model {
  if (typeof content !== "string" && !(content instanceof Uint8Array)) {
    throw new ModelError("parseModel takes a model's text, or its bytes as a Uint8Array.");
  }
  return parseModelIn(undefined, content, options.fileName);
}

/** External models come from `folder`, or from the archive if the content is one. */
export function parseModelIn(
  folder: Folder | undefined,
  content: string | Uint8Array,
  fileName?: string,
): Model {
  if (typeof content !== "string" && isZip(content)) {
    const archive = openArchive(content, fileName);
    return asArchived(readModelFile(archive.files, archive.model), archive);
  }
  const files = new ModelFiles(folder);
  return readModelFile(files, files.add("", content, fileName));
}

const bioNetGenBlock =
  /^[^\S\n]*begin[^\S\n]+(?:model|parameters|species|reactions|molecule.types|seed.species|reaction.rules)[^\S\n]*(?:#|$)/im;

export function readModelFile(files: ModelFiles, file: ModelFile): Model {
  if (isXml(file)) return checkModel(readSbml(files, flattened(files, file)));
  const { source } = file;
  return checkModel(bioNetGenBlock.test(source.text) ? readNetwork(source) : readAntimony(source));
}
