// The rules of the source's layout that the import check cannot express.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const sources = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => readFileSync(join("src", file), "utf8"));

test("no two exported types share a name", () => {
  const declaration = /^export (?:abstract )?(?:interface|type|class|enum) (\w+)/gm;
  const names = sources.flatMap((text) =>
    Array.from(text.matchAll(declaration), ([, name]) => name),
  );
  expect(names.length).toBeGreaterThan(100);
  expect(names.filter((name, at) => names.indexOf(name) < at)).toEqual([]);
});
