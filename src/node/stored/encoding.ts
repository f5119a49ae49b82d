// How everything is stored: a line of text with the format's version and a checksum, and then the
// value in V8's serialisation, which keeps typed arrays and shared nodes and stays readable.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { deserialize, serialize } from "node:v8";
import { RefusalError, RunError } from "../../model/errors.js";
import { causeOf } from "../files/reading.js";
import { fromStored, type StoredForm, toStored } from "../../execution/stored-form.js";

/** Raise it when a stored shape changes, and go on reading the earlier ones. */
const FORMAT_VERSION = 2;

const HEADER = /^manyleap format (\d+) sha256 ([\da-f]{64})\n/;

function checksumOf(bytes: Uint8Array): string {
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
