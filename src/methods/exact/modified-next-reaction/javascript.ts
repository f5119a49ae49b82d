// The modified next reaction method: Anderson, J. Chem. Phys. 127, 214107 (2007).
// 1. Each reaction k has a Poisson process of rate 1, an internal time T_k and a next point P_k.
//    `hazards` holds P_k - T_k.
// 2. Fire the reaction with the least wait (P_k - T_k) / a_k, and add a_k times that wait to every
//    T_k.
// 3. Draw the next point of the reaction that fired.
import { steppedBy, type Stepper, type TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

export class ModifiedNextReaction implements Stepper {
  readonly paths: [Path];
  /** The paper keeps P_k and T_k apart, but both grow, and their difference would lose its digits. */
  private readonly hazards: Float64Array;

  constructor(protected readonly replicate: Replicate) {
    this.paths = [new Path(replicate, { exact: true })];
    this.hazards = new Float64Array(this.paths[0].rates.length);
  }

  start(): void {
    const { hazards } = this;
    for (let at = 0; at < hazards.length; at++) hazards[at] = this.nextHazard(at);
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock } = this.replicate;
    const { hazards } = this;
    const path = this.paths[0];
    const { rates } = path;
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      let wait = clock.until(until);
      let first = -1;
      for (let at = 0; at < rates.length; at++) {
        if (hazards[at] < rates[at] * wait) {
          wait = hazards[at] / rates[at];
          first = at;
        }
      }
      for (let at = 0; at < rates.length; at++) {
        const left = hazards[at] - rates[at] * wait;
        hazards[at] = left > 0 ? left : 0;
      }
      if (first < 0) return clock.land(until);
      clock.tick(wait);
      hazards[first] = this.nextHazard(first);
      path.fire(first);
    }
  }

  /** The gap to the next point of a reaction's Poisson process. */
  protected nextHazard: (reaction: number) => number = () => this.replicate.random.exponential();
}

export const modifiedNextReaction = steppedBy<"modified-next-reaction">(ModifiedNextReaction);
