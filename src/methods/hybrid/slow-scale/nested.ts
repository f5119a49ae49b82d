// The fast process by simulation, for any subnetwork: the nested SSA of E, Liu and Vanden-Eijnden
// (2005), which averages the slow rates over a short exact run of the fast reactions.
import type { FastContext, FastPart } from "./fast-part.js";

const FIRST_EVENTS = 512;
const MOST_EVENTS = 2 ** 18;

/** A run stands for the stationary distribution once it lasts this many relaxation times. */
const LEAST_RELAXATIONS = 100;

export class Nested implements FastPart {
  /** The last run: each state's mean duration, and the reaction that ended it. */
  private durations: number[] = [];
  private firings: number[] = [];
  /** The state of that run in which the path's counts are. */
  private position = 0;

  constructor(private readonly context: FastContext) {}

  /** A first run forgets where the slow firing left the counts, and so does any that is too short. */
  average(): number {
    this.run(FIRST_EVENTS / 4);
    for (let events = FIRST_EVENTS; events <= MOST_EVENTS; events *= 2) {
      const { duration, relaxation } = this.run(events);
      if (duration >= LEAST_RELAXATIONS * relaxation) return relaxation;
    }
    throw this.context.unsettled();
  }

  place(reader?: number): boolean {
    const { path } = this.context;
    const moveTo = (position: number): void => {
      while (this.position < position) path.react(this.firings[this.position++], 1);
      while (this.position > position) path.react(this.firings[--this.position], -1);
    };
    return this.context.placeAmong(this.durations, moveTo, reader);
  }

  /** The relaxation time is the longest of a count's variance over half its rate of squared change. */
  private run(events: number): { duration: number; relaxation: number } {
    const { replicate, path, subnetwork } = this.context;
    const { values, rates } = path;
    const { fast, readers, species } = subnetwork;
    const starts = species.map((each) => values[each]);
    const [sums, squares, moves] = [0, 1, 2].map(() => new Float64Array(species.length));
    const means = new Float64Array(readers.length);
    const before = [...starts];
    [this.durations, this.firings, this.position] = [[], [], 0];
    let duration = 0;
    for (; this.position < events; this.position++) {
      path.updateSome(fast);
      path.updateSome(readers);
      let total = 0;
      for (let at = 0; at < fast.length; at++) total += rates[fast[at]];
      if (total === 0) return this.rest();
      let [chosen, left] = [0, replicate.random.uniform() * total];
      while (chosen + 1 < fast.length && (left -= rates[fast[chosen]]) >= 0) chosen++;
      while (rates[fast[chosen]] === 0) chosen--;
      path.react(fast[chosen], 1);
      this.firings.push(fast[chosen]);
      this.durations.push(1 / total);
      duration += 1 / total;
      for (let at = 0; at < readers.length; at++) means[at] += rates[readers[at]] / total;
      for (let at = 0; at < species.length; at++) {
        sums[at] += (before[at] - starts[at]) / total;
        squares[at] += (before[at] - starts[at]) ** 2 / total;
        moves[at] += (values[species[at]] - before[at]) ** 2;
        before[at] = values[species[at]];
      }
    }
    readers.forEach((reader, at) => (rates[reader] = means[at] / duration));
    const times = moves.map(
      (moved, at) => moved && (2 * (squares[at] - sums[at] ** 2 / duration)) / moved,
    );
    return { duration, relaxation: Math.max(...times) };
  }

  /** No fast reaction can fire. One that ran to its end took time that the method would ignore. */
  private rest(): { duration: number; relaxation: number } {
    if (this.position > 0) throw this.context.unsettled();
    this.durations = [1];
    return { duration: Infinity, relaxation: 0 };
  }
}
