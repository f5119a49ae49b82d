// The hash by which results and stored work name their model.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Model } from "../model/model.js";

/** JSON would turn all of these into null. */
function infinitiesAsText(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/** The model without what no path depends on: what only people read, its unit of time and its default times. */
export function meaningOf(model: Model): Model {
  return {
    ...model,
    warnings: [],
    mentions: undefined,
    labels: undefined,
    secondsPerUnit: undefined,
    timeCourse: undefined,
  };
}

/** Identifies a model by its content: comments, layout and the file's name do not count. */
export function modelHash(model: Model): string {
  const meaning = { ...meaningOf(model), warnings: undefined };
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify(meaning, infinitiesAsText))));
}
