// Which propensities read which species, and so which of them a firing changes.
import { type IndexLists, packLists } from "../model/analysis/dependencies.js";
import { type Expression, fold } from "../model/expression.js";

/** 64 MB of lists. The whole graph of a rule-based network can be far larger. */
const MOST_KEPT = 2 ** 24;

/** A law that reads more species is taken to read them all, so that the graph stays small. */
const MOST_SPECIES_READ = 128;

/** Which of some reactions' propensities read each species. */
export interface Readers {
  reactions: readonly number[];
  bySpecies: IndexLists;
  /** The reactions that read too many species to be listed under each. */
  ofAll: Int32Array;
}

export function readersOf(
  propensities: readonly Expression[],
  speciesCount: number,
  reactions: readonly number[] = [...propensities.keys()],
): Readers {
  const speciesOf = fold<number[] | undefined>(
    (leaf) => (leaf.kind === "species" ? [leaf.index] : []),
    (_, lists) => {
      const read = new Set<number>();
      for (const list of lists) {
        list?.forEach((species) => read.add(species));
        if (!list || read.size > MOST_SPECIES_READ) return undefined;
      }
      return [...read];
    },
  );
  const lists = Array.from({ length: speciesCount }, (): number[] => []);
  const ofAll: number[] = [];
  for (const reaction of reactions) {
    const read = speciesOf(propensities[reaction]);
    if (read) for (const species of read) lists[species].push(reaction);
    else ofAll.push(reaction);
  }
  return { reactions, bySpecies: packLists(lists), ofAll: Int32Array.from(ofAll) };
}

/**
 * Gibson and Bruck's (2000) dependency graph. Species are kept as nodes, since from reaction to
 * reaction it can have thousands of times as many edges; a reaction's own list is worked out when
 * it first fires.
 */
export class Dependents {
  /** The only reactions that are ever listed. */
  readonly reactions: readonly number[];
  private readonly lists: (Int32Array | undefined)[];
  private readonly readers: IndexLists;
  private readonly readersOfAll: Int32Array;
  private readonly isListed: Uint8Array;
  private readonly scratch: Int32Array;
  private kept = 0;

  /** `changes` are the species that each reaction changes. */
  constructor(
    private readonly changes: IndexLists,
    readers: Readers,
  ) {
    const length = changes.starts.length - 1;
    ({ reactions: this.reactions, bySpecies: this.readers, ofAll: this.readersOfAll } = readers);
    this.lists = Array.from({ length }, () => undefined);
    this.isListed = new Uint8Array(length);
    this.scratch = new Int32Array(length);
  }

  /** The reactions whose propensities a firing changes, each once. */
  of(reaction: number): Int32Array {
    return this.lists[reaction] ?? this.list(reaction);
  }

  hasAny(reaction: number): boolean {
    const { changes, readers } = this;
    for (let at = changes.starts[reaction]; at < changes.starts[reaction + 1]; at++) {
      if (readers.starts[changes.items[at]] < readers.starts[changes.items[at] + 1]) return true;
    }
    return this.readersOfAll.length > 0;
  }

  private list(reaction: number): Int32Array {
    const { changes, readers, readersOfAll, isListed, scratch } = this;
    let count = 0;
    for (let at = changes.starts[reaction]; at < changes.starts[reaction + 1]; at++) {
      const species = changes.items[at];
      for (let next = readers.starts[species]; next < readers.starts[species + 1]; next++) {
        const reader = readers.items[next];
        if (isListed[reader] === 0) scratch[count++] = reader;
        isListed[reader] = 1;
      }
    }
    if (count === 0) return (this.lists[reaction] = readersOfAll);
    for (let at = 0; at < count; at++) isListed[scratch[at]] = 0;
    scratch.set(readersOfAll, count);
    const list = scratch.slice(0, count + readersOfAll.length);
    if (this.kept + list.length > MOST_KEPT) return list;
    this.kept += list.length;
    return (this.lists[reaction] = list);
  }
}
