import type { IndexLists } from "../model/dependencies.js";

/** 64 MB of lists. The whole graph of a rule-based network can be far larger. */
const MOST_KEPT = 2 ** 24;

/** Gibson and Bruck's (2000) dependency graph, worked out for each reaction when it first fires. */
export class Dependents {
  private readonly lists: (Int32Array | undefined)[];
  private readonly isListed: Uint8Array;
  private readonly scratch: Int32Array;
  private kept = 0;

  /** Takes the species that each reaction changes, and the reactions that read each species. */
  constructor(
    private readonly changes: IndexLists,
    private readonly readers: IndexLists,
  ) {
    const length = changes.starts.length - 1;
    this.lists = Array.from({ length }, () => undefined);
    this.isListed = new Uint8Array(length);
    this.scratch = new Int32Array(length);
  }

  /** The reactions whose propensities a firing changes, each once. */
  of(reaction: number): Int32Array {
    return this.lists[reaction] ?? this.list(reaction);
  }

  private list(reaction: number): Int32Array {
    const { changes, readers, isListed, scratch } = this;
    let count = 0;
    for (let at = changes.starts[reaction]; at < changes.starts[reaction + 1]; at++) {
      const species = changes.items[at];
      for (let next = readers.starts[species]; next < readers.starts[species + 1]; next++) {
        const reader = readers.items[next];
        if (isListed[reader] === 0) scratch[count++] = reader;
        isListed[reader] = 1;
      }
    }
    for (let at = 0; at < count; at++) isListed[scratch[at]] = 0;
    const list = scratch.slice(0, count);
    if (this.kept + count > MOST_KEPT) return list;
    this.kept += count;
    return (this.lists[reaction] = list);
  }
}
