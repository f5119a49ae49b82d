// Lets a method that races reactions against each other race families of them instead.
import { overflowingRates } from "../../../model/failures.js";
import { type IndexLists, packLists } from "../../../model/analysis/dependencies.js";
import type { Path, Replicate } from "../path/path.js";

/** What fires as one: a reaction, or a family of them. */
export interface Contenders {
  readonly rates: Float64Array;
  /** Any of the path's rates may have changed. */
  refresh(): void;
  /** Fires one, and gives those whose rates may have changed. */
  fire(index: number): ArrayLike<number>;
}

/** `familyOf` numbers the families from 0, for each reaction. Without it, each stands alone. */
export function contendersOf(path: Path, replicate: Replicate, familyOf?: Int32Array): Contenders {
  if (familyOf) return new Families(path, replicate, familyOf);
  return {
    rates: path.rates,
    refresh: () => undefined,
    fire(reaction) {
      path.fire(reaction);
      return path.touched;
    },
  };
}

/** A path's reactions in families. Each family's rate is summed afresh, so none drifts. */
class Families implements Contenders {
  readonly rates: Float64Array;
  private readonly members: IndexLists;
  private readonly isStale: Uint8Array;

  constructor(
    private readonly path: Path,
    private readonly replicate: Replicate,
    private readonly familyOf: Int32Array,
  ) {
    const length = familyOf.reduce((most, family) => Math.max(most, family + 1), 0);
    const lists = Array.from({ length }, (): number[] => []);
    familyOf.forEach((family, reaction) => lists[family].push(reaction));
    this.members = packLists(lists);
    this.rates = new Float64Array(length);
    this.isStale = new Uint8Array(length);
  }

  refresh(): void {
    for (let family = 0; family < this.rates.length; family++) this.addUp(family);
  }

  fire(family: number): number[] {
    const { path, familyOf, isStale } = this;
    path.fire(this.choose(family));
    const changed: number[] = [];
    for (let at = 0; at < path.touched.length; at++) {
      const other = familyOf[path.touched[at]];
      if (isStale[other] === 0) changed.push(other);
      isStale[other] = 1;
    }
    for (const other of changed) this.addUp(other);
    return changed;
  }

  private choose(family: number): number {
    const { starts, items } = this.members;
    const { rates } = this.path;
    const target = this.replicate.random.uniform() * this.rates[family];
    let at = starts[family];
    let sum = rates[items[at]];
    while (sum <= target && at + 1 < starts[family + 1]) sum += rates[items[++at]];
    while (rates[items[at]] === 0) at--;
    return items[at];
  }

  private addUp(family: number): void {
    const { starts, items } = this.members;
    let sum = 0;
    for (let at = starts[family]; at < starts[family + 1]; at++) sum += this.path.rates[items[at]];
    if (sum === Infinity) throw overflowingRates(this.replicate.clock.time);
    this.rates[family] = sum;
    this.isStale[family] = 0;
  }
}
