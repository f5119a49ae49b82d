// Fills in the settings and expands the loops of a shader file.
import { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";
import { beyondRange } from "../../../../compiler/float32/refusals.js";

/** Rows of named numbers, for `#over`. */
export type ShaderTable = readonly Record<string, number>[];

/** What a name stands for in a shader file. Numbers and flags only, so no text can get in. */
export type ShaderSettings = Record<string, number | boolean | ShaderTable>;

/** Compile time grows with every copy of a sampler, so `#few` unrolls only this many. */
const MOST_COPIES = 8;

const INNERMOST_LOOP = /#(each|few) (\w+) (\d+)\n((?:(?!#each|#few)[^])*?)#end\1/;

const TABLE_LOOP = /#over (\w+)\n([^]*?)#endover/g;

function tableLoop(table: ShaderTable, body: string): string {
  const constants = (row: ShaderTable[number]): string[] =>
    Object.entries(row).map(([name, value]) => `const ${name} = ${value};`);
  return table.map((row) => `{ ${constants(row).join(" ")}\n${body}}`).join("\n");
}

/** WGSL reads a long run of digits as an integer, which may be too large for it. */
function written(value: ShaderSettings[string]): unknown {
  if (typeof value !== "number" || value === 0 || !Number.isFinite(value)) return value;
  // A constant that overflows f32, or whose inverse does, would fail to compile.
  if (Math.abs(Math.log2(Math.abs(value))) > 120) throw beyondRange(`A setting of ${value}`);
  return Math.abs(value) > 2 ** 53 ? value.toExponential() : value;
}

function loop(kind: string, name: string, count: number, body: string): string {
  if (kind === "few" && count > MOST_COPIES) {
    return `for (var ${name} = 0u; ${name} < ${count}u; ${name}++) {\n${body}}`;
  }
  const copy = (_: unknown, index: number): string => `{ const ${name} = ${index}u;\n${body}}`;
  return Array.from({ length: count }, copy).join("\n");
}

/**
 * Fills in a shader file: `${name}`, the preprocessor's `#if`, and `#each NAME COUNT`, which
 * repeats its body with a constant index. Arrays that are only indexed by constants stay in
 * registers; `#few` is the same for long bodies, and becomes a real loop for a large count.
 * `#over TABLE` repeats its body for each row, whose numbers are constants there.
 */
export function fillShader(source: string, settings: ShaderSettings): string {
  const pieces = source.split(/\$\{(\w+)\}/);
  const names = pieces.filter((_, at) => at % 2 === 1);
  const missing = names.find((name) => !(name in settings));
  if (missing) throw new Error(`The shader setting "${missing}" has no value.`);

  const strings = pieces.filter((_, at) => at % 2 === 0);
  let text = wgsl(strings, ...names.map((name) => written(settings[name])));
  text = text.replace(TABLE_LOOP, (_, name, body) =>
    tableLoop(settings[name] as ShaderTable, body),
  );
  while (INNERMOST_LOOP.test(text)) {
    text = text.replace(INNERMOST_LOOP, (_, kind, name, count, body) =>
      loop(kind, name, Number(count), body),
    );
  }
  return text;
}

/** WGSL zeroes a bare `var` each time that it is reached; Dawn on lavapipe does so only once. */
export function withExplicitZeros(code: string): string {
  return code.replace(/\bvar (\w+): ([^;=]+);/g, "var $1 = $2();");
}
