// Settings in the fragment of an address, which a browser sends to no server.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { defaultFields, plainFileName, type AppSettings } from "./settings.js";

const PREFIX = "#v1=";

/** A link unpacks to no more than this, whatever it claims. */
const MOST_BYTES = 2 ** 22;
/** Chromium opens no address of more than 2 MB. */
const MOST_CHARACTERS = 2 ** 20;

/** Undefined if the model is too large for a link. */
export function fragmentOf(settings: AppSettings): string | undefined {
  const bytes = strToU8(JSON.stringify(settings));
  if (bytes.length > MOST_BYTES) return undefined;
  const base64 = btoa(strFromU8(deflateSync(bytes), true));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return fragment.length > MOST_CHARACTERS ? undefined : fragment;
}

function recordOf<Value>(given: unknown, type: "string" | "number"): Record<string, Value> {
  const entries = Object.entries(given ?? {});
  if (entries.some(([, value]) => typeof value !== type)) throw new TypeError(`Not a ${type}.`);
  return Object.fromEntries(entries);
}

/** Undefined if the fragment is not one of ours, or is damaged. */
export function settingsIn(fragment: string): AppSettings | undefined {
  if (!fragment.startsWith(PREFIX)) return undefined;
  try {
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = inflateSync(strToU8(atob(base64), true), { out: new Uint8Array(MOST_BYTES) });
    const { view, text, fileName, fields, methodFields, set } = JSON.parse(strFromU8(bytes));
    if (typeof text !== "string") return undefined;
    return {
      view: view === "estimate" ? view : "ensemble",
      text,
      fileName: plainFileName(fileName),
      fields: { ...defaultFields, ...recordOf<string>(fields, "string") },
      methodFields: recordOf(methodFields, "string"),
      set: recordOf(set, "number"),
    };
  } catch {
    return undefined;
  }
}
