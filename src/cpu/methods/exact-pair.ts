import { overflowingRates } from "../../methods/failures.js";
import type { KernelNamed, LeapGrid } from "../../methods/kernels.js";
import { LeapCursor } from "../leap-cursor.js";
import type { Method, Stepper, Stretch } from "../method.js";
import { Path, type Unit } from "../path.js";

/**
 * An exact path coupled to a tau-leap path (Anderson and Higham 2012), in direct form: a reaction
 * comes at the greater of its two rates, and each path takes it with the share that its own rate has.
 */
class ExactPair implements Stepper {
  readonly paths: [Path, Path];
  private readonly cursor: LeapCursor;
  private readonly cumulative: Float64Array;
  private isLeaping = false;

  constructor(
    private readonly unit: Unit,
    grid: LeapGrid,
  ) {
    this.paths = [new Path(unit, { exact: true }), new Path(unit, { exact: false })];
    this.cursor = new LeapCursor(grid);
    this.cumulative = new Float64Array(this.paths[0].rates.length);
  }

  start(): void {
    this.cursor.reset();
    this.isLeaping = false;
  }

  advance({ until, cut, turns }: Stretch): void {
    const { clock, random } = this.unit;
    const { cursor } = this;
    const [exact, leaping] = this.paths;
    cursor.aim(clock.time, cut);
    for (let turn = 0; turn < turns && !exact.interrupted; turn++) {
      if (!this.isLeaping) leaping.updateRates();
      this.isLeaping = true;
      const total = this.addUp();
      const wait = random.exponential() / total;
      const end = Math.min(cursor.end, until);
      if (wait <= clock.until(end)) {
        clock.tick(wait);
        this.fire(random.uniform() * total);
        continue;
      }
      clock.land(end);
      if (end === cursor.end) {
        leaping.endLeap();
        this.isLeaping = false;
        cursor.next();
      }
      if (end === until) return;
    }
  }

  private addUp(): number {
    const { cumulative } = this;
    const exact = this.paths[0].rates;
    const frozen = this.paths[1].rates;
    let total = 0;
    for (let at = 0; at < cumulative.length; at++) {
      cumulative[at] = total += exact[at] > frozen[at] ? exact[at] : frozen[at];
    }
    if (total === Infinity) throw overflowingRates(this.unit.clock.time);
    return total;
  }

  private fire(target: number): void {
    const { cumulative } = this;
    const exact = this.paths[0];
    const leaping = this.paths[1];
    let reaction = 0;
    while (reaction + 1 < cumulative.length && cumulative[reaction] <= target) reaction++;
    const height = reaction > 0 ? target - cumulative[reaction - 1] : target;
    const firesExact = height < exact.rateNow(reaction);
    const firesLeaping = height < leaping.rates[reaction];
    if (firesExact) exact.commit(reaction);
    if (firesLeaping) leaping.react(reaction, 1);
    if (firesExact || firesLeaping) this.unit.clock.steps++;
  }
}

export const exactPair: Method<KernelNamed<"exact-pair">> = {
  refuses: ["delays", "rate-rules", "state-timing"],
  create: (unit, { grid }) => new ExactPair(unit, grid),
};
