// Finds the model of a COMBINE archive, from its manifest and its master SED-ML file.
import { ModelError, type Warning } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { listed, quoted } from "../../model/wording.js";
import { checkFileSize } from "../decode-text.js";
import { isXml, type ModelFile, ModelFiles, pathOf } from "../model-files.js";
import { modelsIn } from "../sbml/comp/instances.js";
import { attributeOf } from "../sbml/xml.js";
import { type SedExperiment, readSedMl } from "./sed-ml.js";
import { keyOf, Zip } from "./zip.js";

export interface Archive extends Omit<SedExperiment, "unused"> {
  files: ModelFiles;
  model: ModelFile;
  warnings: Warning[];
}

interface Entry {
  path: string;
  /** As the manifest gives it. */
  format?: string;
  isMaster?: boolean;
}

/** Each kind of file, by its format or its extension, and by its text. */
const SED_ML = [/^\S*sed-?ml|\.sedml$/i, /<(\w+:)?sedML\s/];
const MODEL = [/^\S*\bsbml|\.(sbml|ant|net)$/i, /<(\w+:)?sbml\s/];

export function openArchive(bytes: Uint8Array, fileName?: string): Archive {
  checkFileSize(bytes, fileName);
  const zip = new Zip(bytes, fileName);
  const files = new ModelFiles(zip);
  const entries = entriesOf(zip, files);
  const ofKind = ([label, text]: RegExp[]): Entry[] =>
    entries.filter(({ path, format = "" }) => {
      const isPlainXml = /\.xml$/i.test(path) && /^$|\/xml$/.test(format);
      return isPlainXml ? text.test(files.open(path).source.text) : label.test(`${format} ${path}`);
    });
  const scripts = ofKind(SED_ML);
  const script = scripts.find(({ isMaster }) => isMaster) ?? scripts.at(0);
  const { unused, ...experiment }: SedExperiment = script
    ? readSedMl(files.open(script.path), files)
    : { unused: [] };
  const passedOver = scripts.filter((each) => each !== script);
  let { model } = experiment;
  if (!model) {
    const models = mainModels(ofKind(MODEL), files);
    const masters = models.filter(({ isMaster }) => isMaster);
    const [only, second] = masters.length > 0 ? masters : models;
    if (!only || second) {
      const held = only
        ? `the models ${pathsOf(models)}, and no SED-ML task to choose`
        : "no model";
      throw new ModelError(
        `The zip archive ${zip.fileName} holds ${held}. Unpack it, and give one file.`,
      );
    }
    passedOver.push(...models.filter((each) => each !== only));
    model = files.open(only.path);
  }
  if (passedOver.length > 0) unused.push(`file ${pathsOf(passedOver)}`);
  const message = `The archive's model is "${model.path}". Not used: ${unused.join("; ")}.`;
  const warnings = unused.length > 0 ? [{ code: "unused-in-archive", message }] : [];
  return { ...experiment, files, model, warnings };
}

/** The archive's model, with its output times and its warnings. */
export function asArchived(model: Model, { timeCourse, initialTime, warnings }: Archive): Model {
  const all = [...model.warnings, ...warnings];
  if (initialTime) {
    const cause = `The SED-ML task starts at time ${initialTime}, and a run starts at 0`;
    if (JSON.stringify(model).includes('"kind":"time"')) {
      throw new ModelError(
        `${cause}, but the model reads the time. Shift its time, and the task's.`,
      );
    }
    all.push({ code: "shifted-time", message: `${cause}, so all times count from that start.` });
  }
  return { ...model, ...(timeCourse && { timeCourse }), warnings: all };
}

function pathsOf(entries: Entry[]): string {
  return listed(entries.map(({ path }) => quoted(path)));
}

/** What the manifest lists, then the other files. It lies in a folder if that was zipped whole. */
function entriesOf(zip: Zip, files: ModelFiles): Entry[] {
  const paths = [...zip.names.keys()];
  const [manifest] = paths
    .filter((path) => /(^|\/)manifest\.xml$/i.test(path))
    .sort((one, other) => one.length - other.length);
  const entries = new Map<string, Entry>();
  for (const content of manifest ? files.xml(files.open(manifest)).children : []) {
    const path = pathOf((attributeOf(content, "location") ?? "").replace(/^\//, ""), manifest);
    const isMaster = /^(true|1)$/i.test(attributeOf(content, "master") ?? "");
    if (path) entries.set(keyOf(path), { path, format: attributeOf(content, "format"), isMaster });
  }
  return [...entries.values(), ...paths.flatMap((path) => (entries.has(path) ? [] : { path }))];
}

/** Those that no other takes a submodel from. */
function mainModels(models: Entry[], files: ModelFiles): Entry[] {
  if (models.length < 2) return models;
  const parts = models.flatMap(({ path }) => {
    const file = files.open(path);
    const sources = isXml(file) ? modelsIn(files.xml(file)) : [];
    return sources.map((each) => pathOf(attributeOf(each, "source") ?? "", path));
  });
  return models.filter(({ path, isMaster }) => isMaster || !parts.includes(path));
}
