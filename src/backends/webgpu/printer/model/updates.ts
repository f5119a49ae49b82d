// The WGSL that changes counts: without a branch or an indexed array, which would slow every lane.
import { type Mover, moversOf } from "../../../../model/analysis/kinetics/couplings.js";
import type { Change } from "../../../../model/effects.js";
import { balancedSum } from "../formulas/function-writer.js";

/** Fewer changes cost less as a sum of selects. */
const LEAST_PACKED = 3;

/** Shader compilers limit the depth of an expression. */
const MOST_WORDS = 48;

function bitsFor(movers: Mover[]): number {
  return Math.max(...movers.map(([, amount]) => 33 - Math.clz32(amount < 0 ? ~amount : amount)));
}

/** The changes as signed fields of `bits` bits, with the first reaction's at the top of the first word. */
function packed(movers: Mover[], bits: number): Map<number, number> {
  const fields = Math.floor(32 / bits);
  const words = new Map<number, number>();
  for (const [at, amount] of movers) {
    const [word, shift] = [Math.floor(at / fields), 32 - bits * ((at % fields) + 1)];
    words.set(word, ((words.get(word) ?? 0) | ((amount & (2 ** bits - 1)) << shift)) >>> 0);
  }
  return words;
}

/** A species' changes are fields of a few words. Selects pick the word, and two shifts the field. */
function changeBy(movers: Mover[], reactionCount: number): string {
  const bits = bitsFor(movers);
  const field = (word: string, width: number, place: string): string =>
    `bitcast<i32>(${word} << (${width}u * ${place})) >> ${32 - width}u`;
  if (movers.length > 1 && bits * (reactionCount + 1) <= 32)
    return field(`${packed(movers, bits).get(0)}u`, bits, "chosen");
  const width = 2 ** Math.ceil(Math.log2(bits));
  const [fields, words] = [32 / width, packed(movers, width)];
  if (movers.length < LEAST_PACKED || words.size > MOST_WORDS) {
    return balancedSum(movers.map(([at, amount]) => `select(0, ${amount}, chosen == ${at}u)`));
  }
  const word = [...words].reduce(
    (rest, [at, own]) => `select(${rest}, ${own}u, chosen / ${fields}u == ${at}u)`,
    "0u",
  );
  return field(word, width, `(chosen % ${fields}u)`);
}

/** A function that adds to each count what `print` makes of its movers. */
function update(
  signature: string,
  changes: readonly Change[][],
  print: (movers: Mover[]) => string,
): string {
  const lines = [...moversOf(changes)].map(
    ([species, movers]) => `  (*state).counts[${species}] += ${print(movers)};\n`,
  );
  return `fn ${signature} {\n${lines.join("")}}\n`;
}

/** A function that fires the one reaction `chosen`, or none if that is the one after the last. */
export function fireOneCode(name: string, reactions: readonly Change[][]): string {
  const signature = `${name}(state: ptr<private, Path>, chosen: u32)`;
  return update(signature, reactions, (movers) => changeBy(movers, reactions.length));
}

export function fireAllCode(reactions: readonly Change[][]): string {
  return update("fireAll(state: ptr<private, Path>, firings: Firings)", reactions, (movers) =>
    balancedSum(movers.map(([at, amount]) => `(${amount}) * firings[${at}]`)),
  );
}
