import type { KernelNamed } from "../../methods/kernels.js";
import { type Contenders, Families, singly } from "../exact/families.js";
import type { Method, Stepper, Stretch } from "../method.js";
import { Path, type Unit } from "../path.js";

/** Draws a wait for every contender, fires the first and discards the rest (Gillespie 1976). */
class Race implements Stepper {
  readonly paths: [Path];
  private readonly contenders: Contenders;
  private winner = -1;
  /** What is left of the winner's wait; NaN if the race has yet to be run. */
  private wait = NaN;

  constructor(
    private readonly unit: Unit,
    contendersOf: (path: Path) => Contenders,
  ) {
    this.paths = [new Path(unit, { exact: true })];
    this.contenders = contendersOf(this.paths[0]);
  }

  refresh(): void {
    this.contenders.refresh();
    this.wait = NaN;
  }

  advance({ until, turns }: Stretch): void {
    const { clock } = this.unit;
    for (let turn = 0; turn < turns && !this.paths[0].interrupted; turn++) {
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
      const wait = rates[at] > 0 ? this.unit.random.exponential() / rates[at] : Infinity;
      if (wait < this.wait) {
        this.wait = wait;
        this.winner = at;
      }
    }
  }
}

export const firstReaction: Method = { refuses: [], create: (unit) => new Race(unit, singly) };

/** Lok's method (Gillespie 2007), with families of neighbours in the model's order. */
export const firstFamily: Method<KernelNamed<"first-family">> = {
  refuses: [],
  create(unit, { families }) {
    const { length } = unit.job.network.reactions;
    const count = Math.min(families ?? Math.ceil(Math.sqrt(length)), length);
    const familyOf = Int32Array.from({ length }, (_, at) => Math.floor((at * count) / length));
    return new Race(unit, (path) => new Families(path, unit, familyOf));
  },
};
