import type { KernelNamed } from "../../kernels.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

/** Anderson's (2007) method: each reaction is a unit Poisson process on a clock of its own. */
export class ModifiedNextReaction implements Stepper {
  readonly paths: [Path];
  /** What each clock has left to run. The paper keeps two numbers, which grow and cancel. */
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

export const modifiedNextReaction: JavaScriptMethod<KernelNamed<"modified-next-reaction">> = {
  refuses: [],
  create: (replicate) => new ModifiedNextReaction(replicate),
};
