import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseModel } from "../../src/formats/parse-model.js";
import { antimony, decayLists, network, sbml } from "./support.js";

const wide = (text: string) => Buffer.from(text, "utf16le");

const ways: Record<string, (text: string) => string | Uint8Array> = {
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16": (text) => wide(`\uFEFF${text}`),
  "big-endian UTF-16 without a mark": (text) => wide(text).swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replaceAll(" ", "\t"),
  "non-breaking spaces": (text) => text.replaceAll(" ", "\u00A0"),
  "typeset signs": (text) => text.replaceAll(" -> ", " → ").replaceAll("K-1", "K−1"),
  gzip: (text) => gzipSync(text),
};

describe.each([
  ["antimony", `${antimony}# µm`],
  ["sbml", `${sbml(decayLists)}<!--µm-->`],
  ["bionetgen", `${network("1 1 3 k")}# µm`],
])("%s", (format, text) => {
  const clean = parseModel(text);

  test("is told by its content", () => {
    expect(parseModel(text, { fileName: "MODEL.TXT" }).format).toBe(format);
  });

  test.each(Object.keys(ways))("reads the same with %s", (way) => {
    expect(parseModel(ways[way](text))).toEqual(clean);
  });

  test("survives JSON", () => {
    expect(JSON.parse(JSON.stringify(clean))).toEqual(clean);
  });
});

test.each([
  [/damaged or cut off/, gzipSync(antimony).subarray(0, 60)],
  [/zip archive/, Buffer.from("PK\x03\x04....")],
  [/not a text file/, Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1")],
])("refuses with %s", (message, bytes) => {
  expect(() => parseModel(bytes)).toThrow(message);
});
