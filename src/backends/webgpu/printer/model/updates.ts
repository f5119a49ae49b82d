// The WGSL that changes counts: without a branch or an indexed array, which would slow every lane.
import type { Change } from "../../../../model/effects.js";
import { balancedSum } from "../formulas/function-writer.js";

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

/** Where they fit, a species' changes are signed fields of one word, and two shifts pick one. */
function changeBy(amounts: Map<number, number>, reactionCount: number): string {
  const bits = bitsFor(amounts.values());
  if (amounts.size < 2 || bits * (reactionCount + 1) > 32) {
    return balancedSum(
      [...amounts].map(([at, amount]) => `select(0, ${amount}, chosen == ${at}u)`),
    );
  }
  let packed = 0;
  for (const [at, amount] of amounts)
    packed |= (amount & (2 ** bits - 1)) << (32 - bits * (at + 1));
  return `bitcast<i32>(${packed >>> 0}u << (${bits}u * chosen)) >> ${32 - bits}u`;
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
