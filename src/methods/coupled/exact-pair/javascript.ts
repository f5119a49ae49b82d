// An exact path coupled to a leaping path: Anderson and Higham, Multiscale Model. Simul. 10, 146
// (2012), in the form of the direct method.
// 1. Freeze the leaping path's propensities until the end of its leap.
// 2. Draw the next candidate firing, with each reaction at the greater of its two propensities.
// 3. Draw one uniform height below that propensity. Each path fires if its own lies above the
//    height.
// For a small network, steps 2 and 3 are written out in unrolled.ts.
import { overflowingRates } from "../../../model/failures.js";
import { Firings } from "../../../backends/javascript/leaping/firings.js";
import { LeapCursor } from "../../../backends/javascript/leaping/leap-cursor.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { controlledLeaps, type LeapPlanner } from "../adaptive-levels/javascript.js";
import type { LeapGrid } from "../../leaping/grid.js";
import { type PairLoop, pairLoopOf, type PairState } from "./unrolled.js";

class ExactPair implements Stepper {
  readonly paths: [Path, Path];
  private readonly planLeap: LeapPlanner;
  private readonly cumulative: Float64Array;
  private readonly loop?: PairLoop;
  private readonly state: PairState;
  private readonly firings: Firings;
  /** NaN between two leaps. */
  private leapEnd = NaN;

  constructor(
    private readonly replicate: Replicate,
    plannerOf: (leaping: Path) => LeapPlanner,
  ) {
    this.paths = [new Path(replicate, { exact: true }), new Path(replicate, { exact: false })];
    this.planLeap = plannerOf(this.paths[1]);
    this.cumulative = new Float64Array(this.paths[0].rates.length);
    this.loop = replicate.program.once(pairLoopOf);
    this.firings = new Firings(replicate, this.paths[1]);
    this.state = {
      values: this.paths[0].values,
      frozen: this.paths[1].rates,
      firings: this.firings.counts,
      random: replicate.random,
      port: new Float64Array(1),
    };
  }

  start(): void {
    this.leapEnd = NaN;
  }

  advance({ until, cut, iterations }: TimeWindow): void {
    const { clock } = this.replicate;
    const [exact, leaping] = this.paths;
    for (let iteration = 0; iteration < iterations && !exact.interrupted; iteration++) {
      if (Number.isNaN(this.leapEnd)) {
        leaping.updateRates();
        this.leapEnd = this.planLeap(cut);
      }
      const end = Math.min(this.leapEnd, until);
      const { steps } = clock;
      const hasArrived = this.loop
        ? this.runLoop(this.loop, end, iterations - iteration)
        : this.step(end);
      if (this.loop) iteration += clock.steps - steps;
      if (!hasArrived) continue;
      clock.land(end);
      if (end === this.leapEnd) {
        leaping.endLeap();
        clock.steps++;
        this.leapEnd = NaN;
      }
      if (end === until) return;
    }
  }

  /** Takes one candidate firing, and says whether `end` came first. */
  private step(end: number): boolean {
    const { clock, random } = this.replicate;
    const total = this.addUp();
    const wait = random.exponential() / total;
    if (!(wait <= clock.until(end))) return true;
    clock.tick(wait);
    this.fire(random.uniform() * total);
    return false;
  }

  /** The same for many firings. */
  private runLoop(loop: PairLoop, end: number, iterations: number): boolean {
    const { clock } = this.replicate;
    const { port, firings } = this.state;
    port[0] = clock.until(end);
    const steps = loop(this.state, iterations);
    clock.steps += steps;
    this.firings.apply();
    for (let at = 0; at < firings.length; at++) firings[at] = 0;
    if (port[0] === Infinity) return true;
    clock.tick(port[0]);
    if (steps === iterations) return false;
    this.paths[0].updateRates();
    throw overflowingRates(clock.time);
  }

  private addUp(): number {
    const { cumulative } = this;
    const exact = this.paths[0].rates;
    const frozen = this.paths[1].rates;
    let total = 0;
    for (let at = 0; at < cumulative.length; at++) {
      cumulative[at] = total += exact[at] > frozen[at] ? exact[at] : frozen[at];
    }
    if (total === Infinity) throw overflowingRates(this.replicate.clock.time);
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
    if (firesExact || firesLeaping) this.replicate.clock.steps++;
  }
}

function gridLeaps({ clock }: Replicate, grid: LeapGrid): LeapPlanner {
  const cursor = new LeapCursor(grid);
  return (cut) => {
    if (clock.time === 0) cursor.reset();
    cursor.aim(clock.time, cut);
    const { end } = cursor;
    cursor.next();
    return end;
  };
}

export const exactPair: JavaScriptMethod<"exact-pair"> = {
  create: (replicate, { grid }) => new ExactPair(replicate, () => gridLeaps(replicate, grid)),
};

export const adaptiveExactPair: JavaScriptMethod<"adaptive-exact-pair"> = {
  create: (replicate, { control }) =>
    new ExactPair(replicate, (path) => controlledLeaps(replicate, path, control)),
};
