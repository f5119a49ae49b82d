// All that programs and scripts may rely on, a line for each thing.
import { commands } from "../../src/cli/commands/index.js";
import { createProgram } from "../../src/cli/program.js";
import * as browser from "../../src/index.js";
import { flagOf } from "../../src/options/table.js";
import type { Schema } from "./schema.js";

type Exports = Map<string, Schema | undefined>;

export const SURFACE_FILE = "test/compatibility/surface.txt";
export const SCHEMA_FILE = "docs/results.schema.json";

/** A type that several others hold is spelt out once, under its own name. */
function typeLines(
  path: string,
  schema: Schema,
  names: Map<string, string>,
  isRoot = false,
): string[] {
  const name = names.get(JSON.stringify({ ...schema, description: undefined }));
  if (name && !isRoot) return [`${path}: ${name}`];
  const { anyOf, items, properties = {}, required = [], additionalProperties: indexed } = schema;
  const inner = [
    ...(anyOf ?? []).flatMap((each) => typeLines(path, each, names)),
    ...(items ? typeLines(`${path}[]`, items, names) : []),
    ...(indexed ? typeLines(`${path}.*`, indexed, names) : []),
    ...Object.entries(properties).flatMap(([key, each]) =>
      typeLines(`${path}.${key}${required.includes(key) ? "" : "?"}`, each, names),
    ),
  ];
  return inner.length > 0
    ? inner
    : [`${path}: ${JSON.stringify(schema.const) ?? schema.type ?? "opaque"}`];
}

function commandLines(): string[] {
  return createProgram().commands.flatMap((command) => {
    const prefix = `manyleap ${command.name()}`;
    const options = Object.entries(
      commands.find(({ name }) => name === command.name())?.options ?? {},
    );
    return [
      [prefix, ...command.registeredArguments.map((operand) => operand.name())].join(" "),
      ...command.options.map(
        ({ long, required }) => `${prefix} ${long}${required ? " VALUE" : ""}`,
      ),
      ...options.flatMap(([name, { kind }]) =>
        (kind.choices ?? []).map((choice) => `${prefix} ${flagOf(name)} ${choice}`),
      ),
    ];
  });
}

export function surfaceOf(exported: Exports): string[] {
  const types = [...exported].filter((entry): entry is [string, Schema] => entry[1] !== undefined);
  const names = new Map(
    types
      .filter(([, { properties }]) => properties)
      .map(([name, schema]) => [JSON.stringify(schema), name]),
  );
  const values = [...exported.keys()].filter((name) => !exported.get(name));
  const lines = [
    ...values.map((name) => `export ${name}${name in browser ? "" : " (Node)"}`),
    ...types.flatMap(([name, schema]) => typeLines(`type ${name}`, schema, names, true)),
    ...commandLines(),
  ];
  return [...new Set(lines)].sort();
}

export function resultSchemaOf(exported: Exports): object {
  const results = [...exported].filter(([name]) => name.endsWith("Result"));
  const run = JSON.stringify(exported.get("RunRecord"));
  const shared = JSON.stringify(Object.fromEntries(results)).replaceAll(
    run,
    '{"$ref":"#/definitions/RunRecord"}',
  );
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A result of manyleap, in format 1",
    anyOf: results.map(([name]) => ({ $ref: `#/definitions/${name}` })),
    definitions: { ...JSON.parse(shared), RunRecord: exported.get("RunRecord") },
  };
}
