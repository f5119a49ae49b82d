// How everything is stored: a line of text with the format's version and a checksum, and then the
// value in V8's serialisation, which keeps typed arrays and shared nodes and stays readable. Stored
// work is named by a fingerprint, and a stored error keeps its class.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { deserialize, serialize } from "node:v8";
import { fromStored, type StoredForm, toStored } from "../../execution/stored-form.js";
import {
  GpuRangeError,
  ModelError,
  OptionError,
  RefusalError,
  RunError,
} from "../../model/errors.js";
import { ExplosionError } from "../../model/failures.js";
import { causeOf } from "../files/reading.js";

/** Raise it when a stored shape changes, and go on reading the earlier ones. */
const FORMAT_VERSION = 2;

const HEADER = /^manyleap format (\d+) sha256 ([\da-f]{64})\n/;

function checksumOf(bytes: NodeJS.ArrayBufferView): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export function encode<Value>(value: Value, form: StoredForm<Value>): Buffer {
  const body = serialize(toStored(value, form));
  const header = `manyleap format ${FORMAT_VERSION} sha256 ${checksumOf(body)}\n`;
  return Buffer.concat([Buffer.from(header), body]);
}

/** Gives "damaged" if the bytes fail their checksum. `subject` names them in an error. */
export function decode<Value>(
  bytes: Buffer,
  form: StoredForm<Value>,
  subject: string,
): Value | "damaged" {
  const [header, version, checksum] = HEADER.exec(bytes.toString("latin1", 0, 128)) ?? [""];
  if (Number(version) > FORMAT_VERSION) {
    throw new RefusalError(`${subject} is in the format of a later manyleap. Update this one.`);
  }
  const body = bytes.subarray(header.length);
  return checksumOf(body) === checksum ? fromStored(deserialize(body), form) : "damaged";
}

/** Nothing if there is no such file. */
export async function readStored<Value>(
  path: string,
  form: StoredForm<Value>,
): Promise<Value | "damaged" | undefined> {
  const bytes = await readFile(path).catch((error) => {
    if (error.code === "ENOENT") return undefined;
    throw new RunError(`Cannot read "${path}": ${causeOf(error)}.`);
  });
  return bytes && decode(bytes, form, `"${path}"`);
}

/**
 * A hash of plain data by its content. The order of an object's fields, fields that are undefined
 * and the sharing of nodes do not count. A shared node is read once. Fields with
 * an `ignored` name do not count either, at any depth.
 */
export function fingerprint(root: unknown, ignored: readonly string[] = []): string {
  const hash = createHash("sha256");
  const byIdentity = new Map<object, string>();
  const byContent = new Map<string, string>();

  function contentOf(value: object): string {
    if (ArrayBuffer.isView(value)) return checksumOf(value as NodeJS.ArrayBufferView);
    if (Symbol.iterator in value) return `[${Array.from(value as unknown[], labelOf)}]`;
    const fields = Object.entries(value).filter(
      ([name, field]) => field !== undefined && !ignored.includes(name),
    );
    fields.sort(([left], [right]) => (left < right ? -1 : 1));
    return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${labelOf(field)}`)}}`;
  }

  function labelOf(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || value === null) return String(value);
    const known = byIdentity.get(value);
    if (known) return known;
    const content = contentOf(value);
    if (!byContent.has(content)) {
      byContent.set(content, `#${byContent.size}`);
      hash.update(content);
    }
    byIdentity.set(value, byContent.get(content) as string);
    return labelOf(value);
  }

  const label = labelOf(root);
  return hash.update(label).digest("hex").slice(0, 32);
}

/** By their stored names. A subclass stands before its base. */
const classes = { ExplosionError, GpuRangeError, ModelError, OptionError, RefusalError, RunError };

export interface StoredError {
  kind: keyof typeof classes;
  message: string;
}

export const errorForm: StoredForm<StoredError> = { kind: "kind", message: "message" };

/** Nothing for an error that manyleap did not raise on purpose. */
export function storedError(error: unknown): StoredError | undefined {
  const kinds = Object.keys(classes) as StoredError["kind"][];
  const kind = kinds.find((name) => error instanceof classes[name]);
  return kind && { kind, message: (error as Error).message };
}

export function revivedError({ kind, message }: StoredError): Error {
  return new classes[kind](message);
}
