// npm run pin: adds what is new to the pinned surface, and writes the results' schema.
// It never takes a line away: what was released stays promised.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { exportsOf } from "./schema.js";
import { resultSchemaOf, SCHEMA_FILE, SURFACE_FILE, surfaceOf } from "./surface.js";

const exported = exportsOf("src/node/index.ts");
const pinned = existsSync(SURFACE_FILE)
  ? readFileSync(SURFACE_FILE, "utf8").trim().split("\n")
  : [];
writeFileSync(
  SURFACE_FILE,
  `${[...new Set([...pinned, ...surfaceOf(exported)])].sort().join("\n")}\n`,
);

const style = { ...(await resolveConfig(SCHEMA_FILE)), filepath: SCHEMA_FILE };
writeFileSync(SCHEMA_FILE, await format(JSON.stringify(resultSchemaOf(exported)), style));
