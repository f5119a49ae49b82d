// The WGSL that changes counts: without a branch or an indexed array, which would slow every lane.
import type { Change } from "../../../../model/effects.js";
import { balancedSum } from "../formulas/function-writer.js";

/** Fewer changes cost less as a sum of selects. */
const LEAST_PACKED = 3;

/** Shader compilers limit the depth of an expression. */
const MOST_WORDS = 48;

/** For each species that changes, its change by the position of the reaction. */
function bySpecies(reactions: readonly Change[][]): Map<number, Map<number, number>> {
  const table = new Map<number, Map<number, number>>();
  reactions.forEach((changes, reaction) => {
    for (const { species, amount } of changes) {
      table.set(species, (table.get(species) ?? new Map()).set(reaction, amount));
    }
  });
  return table;
}

function bitsFor(amounts: Iterable<number>): number {
  return Math.max(...[...amounts].map((amount) => 33 - Math.clz32(amount < 0 ? ~amount : amount)));
}

/** The changes as signed fields of `bits` bits, with the first reaction's at the top of the first word. */
function packed(amounts: Map<number, number>, bits: number): Map<number, number> {
  const fields = Math.floor(32 / bits);
  const words = new Map<number, number>();
  for (const [at, amount] of amounts) {
    const [word, shift] = [Math.floor(at / fields), 32 - bits * ((at % fields) + 1)];
    words.set(word, ((words.get(word) ?? 0) | ((amount & (2 ** bits - 1)) << shift)) >>> 0);
  }
  return words;
}

/** A species' changes are fields of a few words. Selects pick the word, and two shifts the field. */
function changeBy(amounts: Map<number, number>, reactionCount: number): string {
  const bits = bitsFor(amounts.values());
  const field = (word: string, width: number, place: string): string =>
    `bitcast<i32>(${word} << (${width}u * ${place})) >> ${32 - width}u`;
  if (amounts.size > 1 && bits * (reactionCount + 1) <= 32)
    return field(`${packed(amounts, bits).get(0)}u`, bits, "chosen");
  const width = 2 ** Math.ceil(Math.log2(bits));
  const [fields, words] = [32 / width, packed(amounts, width)];
  if (amounts.size < LEAST_PACKED || words.size > MOST_WORDS) {
    return balancedSum(
      [...amounts].map(([at, amount]) => `select(0, ${amount}, chosen == ${at}u)`),
    );
  }
  const word = [...words].reduce(
    (rest, [at, own]) => `select(${rest}, ${own}u, chosen / ${fields}u == ${at}u)`,
    "0u",
  );
  return field(word, width, `(chosen % ${fields}u)`);
}

function update(signature: string, changes: [species: number, code: string][]): string {
  const lines = changes.map(([species, code]) => `  (*state).counts[${species}] += ${code};\n`);
  return `fn ${signature} {\n${lines.join("")}}\n`;
}

/** A function that fires the one reaction `chosen`, or none if that is the one after the last. */
export function fireOneCode(name: string, reactions: readonly Change[][]): string {
  return update(
    `${name}(state: ptr<private, Path>, chosen: u32)`,
    [...bySpecies(reactions)].map(([species, amounts]) => [
      species,
      changeBy(amounts, reactions.length),
    ]),
  );
}

export function fireAllCode(reactions: readonly Change[][]): string {
  return update(
    "fireAll(state: ptr<private, Path>, firings: Firings)",
    [...bySpecies(reactions)].map(([species, amounts]) => [
      species,
      balancedSum([...amounts].map(([at, amount]) => `(${amount}) * firings[${at}]`)),
    ]),
  );
}
