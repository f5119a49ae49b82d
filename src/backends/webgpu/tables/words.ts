// The tables of shaders/tables/path.wgsl.
import type { CompiledModel } from "../../../compiler/compiled-model.js";
import type { MassAction } from "../../../model/analysis/kinetics/mass-action.js";
import { fixedChanges } from "../../../model/effects.js";
import type { Expression } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import { linearFormFinder } from "../../../compiler/precision/linear-form.js";

export interface Tables {
  words: Uint32Array;
  /** The factors of every entry, and the word at which each table starts. */
  places: Record<"order" | `${"factors" | "changes" | "readers" | "channels"}Start`, number>;
}

/** For each channel, species and weights in turn; nothing if one is no such sum. */
export function channelTerms(
  channels: readonly Expression[],
  { species }: Network,
): number[][] | undefined {
  const linearFormOf = linearFormFinder();
  const lists = channels.map((channel) => {
    if (channel.kind === "number") return [species.length, channel.value];
    const form = linearFormOf(channel);
    return form && [...form.weights].flat();
  });
  return lists.every((list) => list !== undefined) ? lists : undefined;
}

export function tablesOf(
  model: CompiledModel,
  products: MassAction[],
  channels: number[][],
): Tables {
  const { network } = model;
  const words: number[] = [];
  const addLists = (lists: number[][]): number => {
    const start = words.length;
    let end = start + lists.length + 1;
    words.push(end);
    for (const { length } of lists) words.push((end += length));
    for (const list of lists) for (const word of list) words.push(word);
    return start;
  };

  const one = { species: network.species.length, taken: 0 };
  const order = products.reduce((most, { factors }) => Math.max(most, factors.length), 1);
  for (const { factors } of products) {
    for (let at = 0; at < order; at++) {
      const { species, taken } = factors[at] ?? one;
      words.push(species * 256 + taken);
    }
  }
  const { starts, items } = model.readers.bySpecies;
  // The count that is always 1 comes last, and has no readers.
  const readers = Array.from(starts, (start, species) => [
    ...items.subarray(start, starts[species + 1]),
  ]);
  const changes = network.reactions.map((reaction) =>
    fixedChanges(reaction).flatMap(({ species, amount }) => [species, amount]),
  );
  const places = {
    order,
    factorsStart: 0,
    changesStart: addLists(changes),
    readersStart: addLists(readers),
    channelsStart: addLists(channels),
  };
  return { words: Uint32Array.from(words), places };
}
