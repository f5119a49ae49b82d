import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exportsOf } from "../../scripts/surface/schema.js";
import {
  resultSchemaOf,
  SCHEMA_FILE,
  SURFACE_FILE,
  surfaceOf,
} from "../../scripts/surface/surface.js";

const exported = exportsOf("src/node/index.ts");
const present = new Set(surfaceOf(exported));
const pinned = new Set(readFileSync(SURFACE_FILE, "utf8").trim().split("\n"));

test("every export, field, command and option that was promised is still there", () => {
  expect([...pinned].filter((line) => !present.has(line))).toEqual([]);
});

test("nothing is promised unawares; npm run pin adds it", () => {
  expect([...present].filter((line) => !pinned.has(line))).toEqual([]);
  expect(JSON.parse(readFileSync(SCHEMA_FILE, "utf8"))).toEqual(resultSchemaOf(exported));
});
