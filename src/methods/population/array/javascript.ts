// Array-RQMC: Puchhammer, Ben Abdellah and L'Ecuyer, "Variance reduction with Array-RQMC for
// tau-leaping simulation of stochastic biological and chemical reaction networks" (2021).
// 1. Start n (`chains`) paths from the same state.
// 2. Before each leap, sort them by a key of their state, and randomise a set of n evenly spread
//    points.
// 3. The chain of rank i leaps by point i: each coordinate is inverted to one reaction's firings.
// 4. At an output, average the observables over the chains.
import { Chains } from "./chains.js";
import { LeapCursor } from "../../../backends/javascript/leaping/leap-cursor.js";
import { steppedBy, type Stepper, type TimeWindow } from "../../../backends/javascript/method.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import type { ArrayKernel } from "./definition.js";

/** The propensities that one time window may draw from: well under a millisecond of work. */
const DRAWS_PER_WINDOW = 4096;

/** The driver sees only one path, which holds the event scheduler for all the chains. */
class ChainArray implements Stepper {
  readonly paths: [Path];
  private readonly chains: Chains;
  private readonly cursor: LeapCursor;
  private leaps = 0;
  private hasSpread = false;
  /** The leap under way, which pauses between time windows. */
  private leaping?: Iterator<void>;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: ArrayKernel,
  ) {
    this.chains = new Chains(replicate, kernel);
    this.paths = [this.chains.path];
    this.cursor = new LeapCursor(kernel.grid);
  }

  start(): void {
    this.cursor.reset();
    this.leaps = 0;
    this.hasSpread = false;
    this.leaping = undefined;
  }

  /** The first call comes once the events at time 0 are done. */
  refresh(): void {
    if (!this.hasSpread) this.chains.spread();
    this.hasSpread = true;
  }

  observe(out: Float64Array): void {
    this.chains.observe(out);
  }

  advance({ cut }: TimeWindow): void {
    this.leaping ??= this.leap(cut);
    if (this.leaping.next().done) this.leaping = undefined;
  }

  private *leap(cut: number): Generator<void> {
    const { chains, cursor } = this;
    const { clock, tallies } = this.replicate;
    cursor.aim(clock.time, cut);
    const leap = this.leaps++;
    if (leap > 0 && chains.plan.levels.length > 0) {
      yield* this.inWindows((from, to) => chains.writeKeys(leap, from, to));
      chains.ranking.rank();
    }
    chains.randomise();
    yield* this.inWindows((from, to) => chains.leap({ leap, length: cursor.length }, from, to));
    yield* this.arrive(cursor.end);
    // The limit on steps is for one chain, so only one of them is counted on the clock.
    clock.steps++;
    tallies.steps += this.kernel.chains - 1;
    cursor.next();
  }

  /** Between time windows the clock is put back, or the driver would take the leap to be over. */
  private *arrive(end: number): Generator<void> {
    const { clock } = this.replicate;
    const { path } = this.chains;
    const start = clock.time;
    clock.land(end);
    if (!clock.hasReached(path.scheduler.nextStop)) return;
    const before = path.save();
    yield* this.inWindows((from, to) => {
      clock.land(end);
      this.chains.settle(before, from, to);
      clock.land(start);
    });
    clock.land(end);
  }

  private *inWindows(work: (from: number, to: number) => void): Generator<void> {
    const { chains } = this.kernel;
    const length = Math.ceil(DRAWS_PER_WINDOW / (1 + this.paths[0].rates.length));
    for (let from = 0; from < chains; from += length) {
      if (from > 0) yield;
      work(from, Math.min(from + length, chains));
    }
  }
}

export const array = steppedBy<"array">(ChainArray);
