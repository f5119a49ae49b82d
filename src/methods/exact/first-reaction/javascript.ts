// The first reaction method: Gillespie, J. Comput. Phys. 22, 403 (1976).
// 1. For each reaction j draw a wait τ_j, exponential with rate a_j (`rates`).
// 2. Fire the reaction with the shortest wait (`winner`), and discard the other waits.
// The first family method does the same with families of reactions.
import {
  type Contenders,
  contendersOf,
} from "../../../backends/javascript/exact/reaction-families.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

class Race implements Stepper {
  readonly paths: [Path];
  private readonly contenders: Contenders;
  private winner = -1;
  /** What is left of the winner's wait; NaN if the race has yet to be run. */
  private wait = NaN;

  constructor(
    private readonly replicate: Replicate,
    familyOf?: Int32Array,
  ) {
    this.paths = [new Path(replicate, { exact: true })];
    this.contenders = contendersOf(this.paths[0], replicate, familyOf);
  }

  refresh(): void {
    this.contenders.refresh();
    this.wait = NaN;
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock } = this.replicate;
    for (let iteration = 0; iteration < iterations && !this.paths[0].interrupted; iteration++) {
      if (Number.isNaN(this.wait)) this.run();
      const left = clock.until(until);
      if (this.wait > left) {
        this.wait -= left;
        return clock.land(until);
      }
      clock.tick(this.wait);
      this.contenders.fire(this.winner);
      this.wait = NaN;
    }
  }

  private run(): void {
    const { rates } = this.contenders;
    this.wait = Infinity;
    for (let at = 0; at < rates.length; at++) {
      const wait = rates[at] > 0 ? this.replicate.random.exponential() / rates[at] : Infinity;
      if (wait < this.wait) {
        this.wait = wait;
        this.winner = at;
      }
    }
  }
}

export const firstReaction: JavaScriptMethod = {
  create: (replicate) => new Race(replicate),
};

/** Lok's method (Gillespie 2007), with families of neighbours in the model's order. */
export const firstFamily: JavaScriptMethod<"first-family"> = {
  create(replicate, { families }) {
    const { length } = replicate.job.network.reactions;
    const count = Math.min(families ?? Math.ceil(Math.sqrt(length)), length);
    const familyOf = Int32Array.from({ length }, (_, at) => Math.floor((at * count) / length));
    return new Race(replicate, familyOf);
  },
};
