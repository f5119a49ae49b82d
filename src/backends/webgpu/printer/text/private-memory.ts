// Counts a shader's private variables by the rules of WGSL's section "Alignment and Size".
import { aliasOf, membersOf } from "./lane-state.js";

/** What WGSL guarantees. Dawn allows more, and Safari does not. */
export const MOST_PRIVATE_BYTES = 8192;

const roundUp = (bytes: number, alignment: number): number =>
  Math.ceil(bytes / alignment) * alignment;

/** An array's length is a number, or the name of a constant. */
function lengthOf(code: string, text: string): number {
  const written = /^\d/.test(text) ? text : code.match(`const ${text} = (\\d+)u?;`)?.[1];
  if (written === undefined) throw new Error(`The array length "${text}" is not known.`);
  return parseInt(written);
}

function layoutOf(code: string, type: string): { size: number; alignment: number } {
  if (/^(bool|[uif]32)$/.test(type)) return { size: 4, alignment: 4 };
  const vector = type.match(/^vec(\d)/);
  if (vector) return { size: 4 * Number(vector[1]), alignment: vector[1] === "2" ? 8 : 16 };
  const array = type.match(/^array<(.+), (\w+)>$/);
  if (array) {
    const { size, alignment } = layoutOf(code, array[1]);
    return { size: roundUp(size, alignment) * lengthOf(code, array[2]), alignment };
  }
  const alias = aliasOf(code, type);
  if (alias) return layoutOf(code, alias);
  const members = membersOf(code, type)?.map(([, inner]) => layoutOf(code, inner));
  if (!members) throw new Error(`The type "${type}" is not known.`);
  const alignment = Math.max(...members.map((member) => member.alignment));
  const end = members.reduce((at, member) => roundUp(at, member.alignment) + member.size, 0);
  return { size: roundUp(end, alignment), alignment };
}

export function privateBytes(code: string): number {
  const types = [...code.matchAll(/var<private> \w+: ([^;=]+)/g)].map(([, type]) => type.trim());
  return types.reduce((bytes, type) => bytes + layoutOf(code, type).size, 0);
}
