// The tables of shaders/tables/path.wgsl.
import type { Expression } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import type { Product } from "../../../model/analysis/products.js";
import { Dependence, type Dependences } from "../../../compiler/dependence.js";
import { linearFormFinder } from "../../../compiler/linear-form.js";

export interface Tables {
  words: Uint32Array;
  /** The factors of every entry, and the word at which each table starts. */
  places: Record<"order" | `${"factors" | "changes" | "readers" | "channels"}Start`, number>;
}

/** For each channel, species and weights in turn; nothing if one is no such sum. */
export function channelTerms(
  channels: readonly Expression[],
  { species }: Network,
  { of }: Dependences,
): number[][] | undefined {
  const linearFormOf = linearFormFinder((node) => of(node) === Dependence.parameters);
  const lists = channels.map((channel) => {
    if (channel.kind === "number") return [species.length, channel.value];
    const form = linearFormOf(channel);
    return form && [...form.weights].flat();
  });
  return lists.every((list) => list !== undefined) ? lists : undefined;
}

export function tablesOf(network: Network, products: Product[], channels: number[][]): Tables {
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
  const readers = Array.from({ length: one.species + 1 }, (): number[] => []);
  products.forEach(({ factors }, reaction) => {
    for (let at = 0; at < order; at++) {
      const { species, taken } = factors[at] ?? one;
      words.push(species * 256 + taken);
      if (at < factors.length && readers[species].at(-1) !== reaction)
        readers[species].push(reaction);
    }
  });
  const changes = network.reactions.map((reaction) =>
    reaction.changes.flatMap(({ species, amount }) => [species, amount]),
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
