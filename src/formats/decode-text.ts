// From a file's bytes to plain text, whatever its encoding and compression.
import { Gunzip } from "fflate";
import { ModelError } from "../model/errors.js";
import { limits } from "../model/limits.js";

/**
 * The text of a file as people save it: gzipped or not, in UTF-8, UTF-16, UTF-32 or Latin-1,
 * with any line ends. The result has no byte-order mark, and its lines end in "\n".
 */
export function decodeText(source: string | Uint8Array, fileName = "The file"): string {
  checkFileSize(source, fileName);
  const text = typeof source === "string" ? source : decodeBytes(source, fileName);
  if (text.includes("\0")) {
    throw new ModelError(`${fileName} is not a text file. Save it as plain text, in UTF-8.`);
  }
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, "").replace(/\r{1,2}\n|[\r\u2028\u2029]/g, "\n");
}

/** Replaces the spaces and dashes of word processors by plain ones, keeping every offset. */
export function plainSigns(text: string): string {
  return text
    .replace(/[\u00A0\u1680\u2000-\u200B\u202F\u205F\u2060\u3000\uFEFF]/g, " ")
    .replace(/[\u2010-\u2014\u2212\uFE63\uFF0D]/g, "-");
}

export function checkFileSize(content: string | Uint8Array, fileName = "The file"): void {
  if (content.length > limits.fileBytes) throw tooLarge(fileName);
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 0x50, 0x4b, 3, 4);
}

function tooLarge(fileName: string): ModelError {
  return new ModelError(
    `${fileName} holds more than ${limits.fileBytes / 2 ** 20} MB, which is the limit.`,
  );
}

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, at) => bytes[at] === byte);
}

function decodeBytes(raw: Uint8Array, fileName: string): string {
  const bytes = startsWith(raw, 0x1f, 0x8b) ? gunzip(raw, fileName) : raw;
  if (isZip(bytes)) {
    throw new ModelError(
      `${fileName} is a zip archive, such as a COMBINE archive or a workbook. ` +
        `Unpack or export it, and give the text file.`,
    );
  }
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes);
  }
}

/** Without a mark, UTF-16 shows in the zero byte of each ASCII character. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const head = bytes.subarray(0, 512);
  const mostlyZero = (parity: number): boolean =>
    head.filter((byte, at) => byte === 0 && at % 2 === parity).length > head.length / 4;
  return mostlyZero(1) ? "utf-16le" : mostlyZero(0) ? "utf-16be" : undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, at) => {
    const point = view.getUint32(4 * at, littleEndian);
    return String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }).join("");
}

/** Bytes 0x80 to 0x9f in Windows-1252. Some versions of Node decode them as Latin-1 controls. */
const windowsSigns = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

function decodeLegacy(bytes: Uint8Array): string {
  const unmarked = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
  return new TextDecoder("latin1")
    .decode(unmarked)
    .replace(/[\x80-\x9f]/g, (sign) => windowsSigns[sign.charCodeAt(0) - 0x80]);
}

/** Unpacks in small pieces, to stop at the size limit whatever the file claims to hold. */
function gunzip(packed: Uint8Array, fileName: string): Uint8Array {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new Gunzip((piece) => {
    size += piece.length;
    pieces.push(piece);
  });
  const step = 2 ** 14;
  try {
    for (let at = 0; at < packed.length && size <= limits.fileBytes; at += step) {
      stream.push(packed.subarray(at, at + step), at + step >= packed.length);
    }
  } catch {
    throw new ModelError(`${fileName} is gzipped, but damaged or cut off. Get it again.`);
  }
  if (size > limits.fileBytes) throw tooLarge(fileName);
  const bytes = new Uint8Array(size);
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}
