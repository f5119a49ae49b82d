// The folder holds results as release 0.1.0 wrote them, all of one model. Never write them again.
import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import * as library from "../../src/node/index.js";

const FOLDER = "test/compatibility/results-1";
const read = (file: string) => JSON.parse(readFileSync(file, "utf8"));
const validate = new Ajv().compile(read("docs/results.schema.json"));
const model = await library.loadModel(`${FOLDER}/model.ant`);

function fieldsOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => fieldsOf(each, `${path}[]`));
  if (typeof value !== "object" || value === null) return [path];
  return Object.entries(value).flatMap(([name, each]) => fieldsOf(each, `${path}.${name}`));
}

describe.each(readdirSync(FOLDER).filter((name) => name.endsWith(".json")))("%s", (name) => {
  const stored = read(`${FOLDER}/${name}`);

  test("fits the schema, and does not without its warnings", () => {
    expect(validate(stored), JSON.stringify(validate.errors)).toBe(true);
    expect(validate({ ...stored, warnings: undefined })).toBe(false);
  });

  test("can be run again from its own options, and has no field that is gone", async () => {
    const fresh = await library[stored.command](model, stored.run.options);
    expect(fresh.run.modelHash).toBe(stored.run.modelHash);
    expect(validate(JSON.parse(JSON.stringify(fresh))), JSON.stringify(validate.errors)).toBe(true);
    const fields = new Set(fieldsOf(fresh));
    const kept = fieldsOf({ ...stored, warnings: [] });
    expect(kept.filter((field) => !fields.has(field))).toEqual([]);
  });
});

test("the results that hold no run fit the schema too", async () => {
  for (const result of [library.methods(), await library.doctor(), await library.check(model)]) {
    expect(validate(JSON.parse(JSON.stringify(result))), JSON.stringify(validate.errors)).toBe(
      true,
    );
  }
});
