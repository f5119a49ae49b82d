// The rejection SSA (Thanh, Priami and Zunino 2014), with composition-rejection (Thanh, Zunino and
// Priami 2017).
// 1. Give each count an upper bound (`upperCounts`), and from those bound each propensity.
// 2. Draw a candidate and its wait from the bounds, and fire it with probability propensity /
//    bound.
// 3. Compute bounds again only when a count passes its own, or when they have caused many
//    rejections.
import { overflowingRates } from "../../../model/failures.js";
import { PowerGroups } from "../../../backends/javascript/exact/power-groups.js";
import {
  Entry,
  EntryBit,
  type ProductTable,
  productTableOf,
} from "../../../backends/javascript/exact/product-table.js";
import { Candidates, Halt } from "./candidates.js";
import { steppedBy, type Stepper, type TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

/** A count's upper bound exceeds it by this share, or by this many of its square roots if that is less. */
const HEADROOM = 0.125;
const ROOTS_OF_HEADROOM = 2;

/** A rejected candidate costs about as much as looking at this many bounds. */
const BOUNDS_PER_REJECTION = 8;

/**
 * Bounds are lowered only once they have caused rejections, so a count that goes up and down costs
 * no updates. A rate law that is not mass action serves as its own bound.
 */
export class Rejection implements Stepper {
  readonly paths: [Path];
  readonly iterationEffort: number;
  private readonly table: ProductTable;
  private readonly groups: PowerGroups;
  private readonly candidates: Candidates;
  private readonly constants: Float64Array;
  /** Laid out as the path's values are. */
  private readonly upperCounts: Float64Array;
  /** By species, the rejections since its upper bound was set, priced in updates of a bound. */
  private readonly waste: Int32Array;

  constructor(private readonly replicate: Replicate) {
    const path = new Path(replicate, { exact: true });
    this.paths = [path];
    this.table = replicate.program.once(productTableOf);
    this.groups = new PowerGroups(path.rates.length);
    this.constants = new Float64Array(path.rates.length);
    this.upperCounts = new Float64Array(path.values.length).fill(1);
    const { groups, upperCounts } = this;
    this.candidates = new Candidates(replicate, path.values, { groups, upperCounts });
    this.waste = new Int32Array(replicate.job.network.species.length);
    this.iterationEffort = 64 + this.table.dependents.reactions.length;
  }

  start(): void {
    this.candidates.drawHazard();
  }

  refresh(): void {
    const { values, rates } = this.paths[0];
    this.table.constants.all(values, this.replicate.clock.time, this.constants);
    this.candidates.setConstants(this.constants);
    for (let species = 0; species < this.waste.length; species++) this.setUpperCount(species);
    this.groups.clear();
    for (let reaction = 0; reaction < rates.length; reaction++) this.bound(reaction);
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock } = this.replicate;
    const { candidates, groups } = this;
    const path = this.paths[0];
    candidates.left = iterations;
    while (candidates.left > 0 && !path.interrupted) {
      if (groups.total === Infinity) throw overflowingRates(clock.time);
      const halt = candidates.run(until);
      if (halt === Halt.landed) return;
      if (halt === Halt.excess) this.raiseChanged(candidates.reaction);
      else if (halt === Halt.loose) this.tighten(candidates.reaction);
      else if (halt === Halt.general) this.tryGeneralCandidate(candidates.reaction);
    }
  }

  private firstOf(reaction: number): number {
    return this.candidates.entries[Entry.words * reaction + Entry.first];
  }

  private secondOf(reaction: number): number {
    return this.candidates.entries[Entry.words * reaction + Entry.second] >> EntryBit.shift;
  }

  private isGeneral(reaction: number): boolean {
    const { entries } = this.candidates;
    return (entries[Entry.words * reaction + Entry.second] & EntryBit.general) !== 0;
  }

  /** For a candidate that needs the clock, the event scheduler or laws outside the table. */
  private tryGeneralCandidate(reaction: number): void {
    const { groups } = this;
    const path = this.paths[0];
    const isGeneral = this.isGeneral(reaction);
    const rate = isGeneral
      ? path.rateNow(reaction)
      : this.candidates.productAt(reaction, path.values);
    if (!(this.candidates.height < rate)) return this.tighten(reaction);
    this.replicate.clock.steps++;
    path.commit(reaction, this.table.dependents);
    if (path.interrupted) return;
    this.raiseChanged(reaction);
    for (let at = 0; at < path.touched.length; at++) {
      const other = path.touched[at];
      if (path.rates[other] > groups.caps[other]) groups.place(other, path.rates[other]);
    }
  }

  private raiseChanged(reaction: number): void {
    const { starts, items } = this.replicate.program.changes;
    for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
      if (this.paths[0].values[items[at]] > this.upperCounts[items[at]]) this.raise(items[at]);
    }
  }

  private raise(species: number): void {
    const { starts, items } = this.table.readers;
    const { caps } = this.groups;
    this.setUpperCount(species);
    for (let at = starts[species], end = starts[species + 1]; at < end; at++) {
      const bound = this.candidates.productAt(items[at], this.upperCounts);
      if (!(bound >= 0 && bound <= caps[items[at]])) this.bound(items[at]);
    }
  }

  private tighten(reaction: number): void {
    this.chargeRejection(this.firstOf(reaction));
    this.chargeRejection(this.secondOf(reaction));
    this.bound(reaction);
  }

  /** Lowers a count's upper bound once it has cost as much in rejections as raising it again would. */
  private chargeRejection(species: number): void {
    const { starts } = this.table.readers;
    if (species >= this.waste.length) return;
    if ((this.waste[species] += BOUNDS_PER_REJECTION) < starts[species + 1] - starts[species])
      return;
    const old = this.upperCounts[species];
    this.setUpperCount(species);
    if (old < this.upperCounts[species]) this.upperCounts[species] = old;
  }

  private setUpperCount(species: number): void {
    const count = this.paths[0].values[species];
    const room = Math.min(HEADROOM * count, ROOTS_OF_HEADROOM * Math.sqrt(count));
    this.upperCounts[species] = Math.floor(count + room);
    this.waste[species] = 0;
  }

  private bound(reaction: number): void {
    const { rates } = this.paths[0];
    const bound = this.isGeneral(reaction)
      ? rates[reaction]
      : this.candidates.productAt(reaction, this.upperCounts);
    const isSound = bound >= 0 && bound < Infinity;
    this.groups.place(reaction, isSound ? bound : this.boundNarrowly(reaction));
  }

  /** A law that goes bad within its intervals is followed count by count, until it does so. */
  private boundNarrowly(reaction: number): number {
    const path = this.paths[0];
    for (const place of [this.firstOf(reaction), this.secondOf(reaction)]) {
      this.upperCounts[place] = Math.min(this.upperCounts[place], path.values[place]);
    }
    const rate = this.candidates.productAt(reaction, path.values);
    if (rate >= 0 && rate < Infinity) return rate;
    path.updateRates();
    throw overflowingRates(this.replicate.clock.time);
  }
}

export const rejection = steppedBy<"rejection">(Rejection);
