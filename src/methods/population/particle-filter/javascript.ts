// The bootstrap particle filter: Gordon, Salmond and Smith, IEE Proc. F 140, 107 (1993).
// 1. Move each particle to the next time of the data, by the chosen method.
// 2. Weigh it by the density of the data, given its state.
// 3. Record the log of the mean weight. Over all times these add up to the log of an unbiased
//    estimate of the likelihood.
// 4. Resample the particles by their weights.
import { type Job, setIndexOf } from "../../../backends/contract.js";
import type { Kernel, KernelNamed } from "../../kernels.js";
import { resampled, weighByLogs } from "../../../numerics/statistics/weights.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import {
  TrajectoryDriver,
  type TrajectoryState,
} from "../../../backends/javascript/path/trajectory-driver.js";
import { logWeight } from "../measurements.js";

/** The particles take turns on one trajectory driver. */
class ParticleFilter implements Stepper {
  readonly paths = [];
  private readonly values: Float64Array;
  private readonly weights: Float64Array;
  private ancestors: TrajectoryState[] = [];
  private moved: TrajectoryState[] = [];
  private isUnderWay = false;
  private replicateIndex = 0;
  private output = 0;
  private cut = 0;
  /** Once every weight has been 0, so is the likelihood. */
  private isLost = false;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: KernelNamed<"particle-filter">,
    private readonly trajectory: TrajectoryDriver,
  ) {
    this.values = new Float64Array(replicate.job.network.observables.length);
    this.weights = new Float64Array(kernel.particles);
  }

  start(replicateIndex: number): void {
    const { seed, stream } = this.replicate.job;
    this.trajectory.random.reset(seed, stream, replicateIndex, 1);
    this.replicateIndex = replicateIndex;
    this.output = this.cut = 0;
    this.ancestors = [];
    this.moved = [];
    this.isUnderWay = this.isLost = false;
  }

  advance({ until }: TimeWindow): void {
    if (this.hasMovedAll) this.replicate.clock.land(until);
    else this.moveOn(until);
  }

  observe(out: Float64Array): void {
    const { weights, kernel } = this;
    // Data at time 0 come without a call of `advance`.
    while (!this.hasMovedAll) this.moveOn(0);
    out.fill(0);
    out[0] = this.isLost ? -Infinity : weighByLogs(weights);
    out[out.length - 1] = this.cut;
    this.isLost = out[0] === -Infinity;
    this.ancestors = resampled(weights, kernel.particles, this.replicate.random.uniform()).map(
      (at) => this.moved[at],
    );
    this.moved = [];
    this.cut = 0;
    this.output++;
  }

  private get hasMovedAll(): boolean {
    return this.isLost || this.moved.length === this.kernel.particles;
  }

  /** Takes the next particle one bounded time window towards `time`. */
  private moveOn(time: number): void {
    const { trajectory, moved, values, kernel, replicateIndex } = this;
    if (!this.isUnderWay && this.output === 0) trajectory.start(replicateIndex);
    else if (!this.isUnderWay) trajectory.resume(this.ancestors[moved.length], replicateIndex);
    this.isUnderWay = !trajectory.approach(time);
    if (this.isUnderWay) return;
    trajectory.observe(values);
    const sd = kernel.sds[setIndexOf(this.replicate.job, replicateIndex)];
    this.weights[moved.length] = logWeight(kernel, this.output, values, sd);
    this.cut += values[values.length - 1];
    moved.push(trajectory.save());
  }
}

export function particleFilter(
  methodOf: (job: Job) => JavaScriptMethod,
): JavaScriptMethod<"particle-filter"> {
  return {
    create(replicate, kernel) {
      const job = { ...replicate.job, kernel: kernel.method as Kernel };
      const driver = new TrajectoryDriver(job, methodOf(job), replicate.tallies);
      return new ParticleFilter(replicate, kernel, driver);
    },
  };
}
