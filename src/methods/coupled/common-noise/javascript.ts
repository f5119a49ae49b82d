// Common reaction path and common random numbers: Rathinam, Sheppard and Khammash, J. Chem. Phys.
// 132, 034103 (2010), doi:10.1063/1.3280166. The network holds the nominal and the perturbed model.
// 1. Divide the reactions into groups: one for each reaction (common reaction path), or one for
//    each model (common random numbers).
// 2. Give each group an internal clock that runs at its total propensity, and a random stream. A
//    group and its twin in the other model have equal streams.
// 3. Fire the group whose clock runs out first, and draw its next wait from its own stream.
import type { KernelNamed } from "../../kernels.js";
import { RandomStream } from "../../../numerics/random/stream.js";
import { steppedBy, type Stepper, type TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

class SharedNoise implements Stepper {
  readonly paths: [Path];
  private readonly streams: RandomStream[];
  private readonly hazards: Float64Array;
  private readonly totals: Float64Array;
  private readonly groupSize: number;

  constructor(
    private readonly replicate: Replicate,
    kernel: KernelNamed<"shared-noise">,
  ) {
    this.paths = [new Path(replicate, { exact: true })];
    const { length } = this.paths[0].rates;
    this.groupSize = kernel.streams === "one" ? Math.max(1, length / 2) : 1;
    this.streams = Array.from({ length: length / this.groupSize }, () => new RandomStream());
    this.hazards = new Float64Array(this.streams.length);
    this.totals = new Float64Array(this.streams.length);
  }

  start(replicateIndex: number): void {
    const { seed, stream } = this.replicate.job;
    this.streams.forEach((random, group) => {
      random.reset(seed, stream, replicateIndex, 1 + (group % (this.streams.length / 2)));
      this.hazards[group] = random.exponential();
    });
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock } = this.replicate;
    const { hazards, totals } = this;
    const path = this.paths[0];
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      let [wait, first] = [clock.until(until), -1];
      for (let group = 0; group < hazards.length; group++) {
        totals[group] = this.totalOf(group);
        if (hazards[group] >= totals[group] * wait) continue;
        wait = hazards[group] / totals[group];
        first = group;
      }
      for (let group = 0; group < hazards.length; group++) {
        hazards[group] = Math.max(0, hazards[group] - totals[group] * wait);
      }
      if (first < 0) return clock.land(until);
      clock.tick(wait);
      path.fire(this.choose(first));
      hazards[first] = this.streams[first].exponential();
    }
  }

  private totalOf(group: number): number {
    const { rates } = this.paths[0];
    let total = 0;
    for (let at = group * this.groupSize; at < (group + 1) * this.groupSize; at++)
      total += rates[at];
    return total;
  }

  private choose(group: number): number {
    const { rates } = this.paths[0];
    if (this.groupSize === 1) return group;
    let left = this.streams[group].uniform() * this.totals[group];
    let reaction = group * this.groupSize;
    while (reaction + 1 < (group + 1) * this.groupSize && (left -= rates[reaction]) >= 0)
      reaction++;
    while (rates[reaction] === 0) reaction--;
    return reaction;
  }
}

export const sharedNoise = steppedBy<"shared-noise">(SharedNoise);
