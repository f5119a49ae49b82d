// The next reaction method: Gibson and Bruck, J. Phys. Chem. 104, 1876 (2000).
// 1. Keep the next firing time τ_j of every reaction in a heap (`heap.keys`).
// 2. Fire the earliest, and draw a new time for that reaction alone.
// 3. Where a propensity a_j has changed, scale the time left by the old a_j over the new.
// The next subvolume method (Elf and Ehrenberg, Syst. Biol. 1, 230, 2004) does the same with
// voxels.
import { IndexedHeap } from "../../../numerics/indexed-heap.js";
import {
  type Contenders,
  contendersOf,
} from "../../../backends/javascript/exact/reaction-families.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

/** The origin moves up before any reaction's mean wait falls below this share of the time. */
const LEAST_RESOLUTION = 2 ** -20;

/** The times count from a moving origin, so that short waits late in a run keep their digits. */
class NextReaction implements Stepper {
  readonly paths: [Path];
  private readonly contenders: Contenders;
  private readonly heap: IndexedHeap;
  /** The rates on which the firing times rest. */
  private readonly rates: Float64Array;
  /** The integrated propensity that is left until each firing. It is needed while a rate is 0. */
  private readonly hazards: Float64Array;
  private now = 0;

  constructor(
    private readonly replicate: Replicate,
    familyOf?: Int32Array,
  ) {
    this.paths = [new Path(replicate, { exact: true })];
    this.contenders = contendersOf(this.paths[0], replicate, familyOf);
    const { length } = this.contenders.rates;
    this.heap = new IndexedHeap(length);
    this.rates = new Float64Array(length);
    this.hazards = new Float64Array(length);
  }

  start(): void {
    const { hazards } = this;
    for (let at = 0; at < hazards.length; at++) hazards[at] = this.replicate.random.exponential();
    this.rates.fill(0);
    this.heap.keys.fill(Infinity);
    this.heap.rebuild();
    this.now = 0;
  }

  refresh(): void {
    this.contenders.refresh();
    for (let reaction = 0; reaction < this.rates.length; reaction++) this.follow(reaction);
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { heap } = this;
    const path = this.paths[0];
    if (heap.keys.length === 0) return clock.land(until);
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      const reaction = heap.first;
      const wait = Math.max(0, heap.keys[reaction] - this.now);
      const left = clock.until(until);
      if (wait > left) {
        this.now += left;
        return clock.land(until);
      }
      clock.tick(wait);
      this.now = heap.keys[reaction];
      const touched = this.contenders.fire(reaction);
      this.hazards[reaction] = random.exponential();
      this.schedule(reaction);
      for (let at = 0; at < touched.length; at++) this.follow(touched[at]);
    }
  }

  /** Moves a firing time to suit the reaction's present rate. */
  private follow(reaction: number): void {
    const old = this.rates[reaction];
    if (old === this.contenders.rates[reaction]) return;
    const wait = this.heap.keys[reaction] - this.now;
    if (wait < Infinity) this.hazards[reaction] = Math.max(0, old * wait);
    this.schedule(reaction);
  }

  private schedule(reaction: number): void {
    const { keys } = this.heap;
    const rate = (this.rates[reaction] = this.contenders.rates[reaction]);
    if (rate * this.now * LEAST_RESOLUTION > 1) {
      for (let at = 0; at < keys.length; at++) keys[at] -= this.now;
      this.now = 0;
    }
    keys[reaction] = rate > 0 ? this.now + this.hazards[reaction] / rate : Infinity;
    this.heap.reorder(reaction);
  }
}

export const nextReaction: JavaScriptMethod = {
  create: (replicate) => new NextReaction(replicate),
};

/** Elf and Ehrenberg (2004): the heap holds voxels, each with its reactions and its hops outwards. */
export const nextSubvolume: JavaScriptMethod = {
  create(replicate) {
    const voxels = Int32Array.from(replicate.job.network.reactions, ({ voxel = 0 }) => voxel);
    return new NextReaction(replicate, voxels);
  },
};
