import { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";

/** What `${name}` stands for in a shader file. Numbers and flags only, so no text can get in. */
export type ShaderSettings = Record<string, number | boolean>;

/** Compile time grows with every copy of a sampler, so `#few` unrolls only this many. */
const MOST_COPIES = 8;

const INNERMOST_LOOP = /#(each|few) (\w+) (\d+)\n((?:(?!#each|#few)[^])*?)#end\1/;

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
 */
export function fillShader(source: string, settings: ShaderSettings): string {
  const pieces = source.split(/\$\{(\w+)\}/);
  const names = pieces.filter((_, at) => at % 2 === 1);
  const missing = names.find((name) => !(name in settings));
  if (missing) throw new Error(`The shader setting "${missing}" has no value.`);

  const strings = pieces.filter((_, at) => at % 2 === 0);
  let text = wgsl(strings, ...names.map((name) => settings[name]));
  while (INNERMOST_LOOP.test(text)) {
    text = text.replace(INNERMOST_LOOP, (_, kind, name, count, body) =>
      loop(kind, name, Number(count), body),
    );
  }
  return text;
}
