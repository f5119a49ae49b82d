// The buffer `tables` of shaders/tables/path.wgsl, and formulas that take their arguments from it.
import { cached } from "../../../model/cache.js";
import { notOnGpu } from "../refusals.js";

/** Beyond this a shader takes too long to compile. */
const MOST_FORMS = 1000;

/** What differs between formulas of one form: a count, a constant or a whole number. */
const ARGUMENT = /\bstate\.(counts|constants)\[(\d+)\]|\bf32\((-?\d{1,8})\)/g;

/** Makes generated code read counts from the lane's state in storage. */
export function withStoredCounts(code: string): string {
  return code.replace(/\bstate\.counts\[(\d+)\]/g, "stateAt(state.start + $1u)");
}

/** Statements of generated code, with their arguments taken out into a list that starts at `tables[at]`. */
function formOf(body: string): { form: string; values: number[] } {
  const places = new Map<string, number>();
  const values: number[] = [];
  const form = body.replace(ARGUMENT, (text, array?: string, index?: string, whole?: string) => {
    if (!places.has(text)) places.set(text, values.push(Number(index ?? whole)));
    const word = `tables[at + ${places.get(text)}u]`;
    if (!array) return `f32(bitcast<i32>(${word}))`;
    return array === "counts" ? `stateAt(state.start + ${word})` : `constantOfSet(${word})`;
  });
  return { form, values };
}

export class Tables {
  private readonly list: number[] = [];

  get words(): Uint32Array {
    return Uint32Array.from(this.list);
  }

  /** Gives the word at which they start. */
  add(words: readonly number[]): number {
    const start = this.list.length;
    for (const word of words) this.list.push(word);
    return start;
  }

  /** In the layout that `listOf` reads. */
  addLists(lists: readonly (readonly number[])[]): number {
    let end = this.list.length + lists.length + 1;
    const start = this.add([end, ...lists.map(({ length }) => (end += length))]);
    for (const list of lists) this.add(list);
    return start;
  }

  /**
   * A WGSL function from a path and an index to the vec2f that the statements `bodies[index]` return.
   * It has one case for each form, of which even a large network has few.
   */
  addFunction(name: string, bodies: readonly string[]): string {
    const forms = new Map<string, number>();
    const labelOf = (form: string): number => cached(forms, form, () => forms.size);
    const start = this.addLists(
      bodies.map(formOf).map(({ form, values }) => [labelOf(form), ...values]),
    );
    if (forms.size > MOST_FORMS) throw notOnGpu(`rate laws of over ${MOST_FORMS} forms`);
    return [
      `fn ${name}(state: Path, index: u32) -> vec2f {`,
      `let at = tables[${start}u + index];`,
      "switch tables[at] {",
      ...[...forms].map(([form, label]) => `case ${label}u: {\n${form}}`),
      "default: { return vec2f(); }",
      "}\n}\n",
    ].join("\n");
  }
}
