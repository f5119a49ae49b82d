import { rowIndexOf } from "../../methods/batch.js";
import { logWeight } from "../../methods/inference-kernels.js";
import type { Kernel, KernelNamed } from "../../methods/kernels.js";
import { resampled, weighByLogs } from "../../numerics/weights.js";
import type { Method, Stepper, Stretch } from "../method.js";
import type { Unit } from "../path.js";
import { Walk, type WalkState } from "../walk.js";

/** The particles take turns on one walk. */
class ParticleFilter implements Stepper {
  readonly paths = [];
  private readonly walk: Walk;
  private readonly values: Float64Array;
  private readonly weights: Float64Array;
  private ancestors: WalkState[] = [];
  private moved: WalkState[] = [];
  private isUnderWay = false;
  private unitIndex = 0;
  private output = 0;
  private cut = 0;
  /** Once every weight has been 0, so is the likelihood. */
  private isLost = false;

  constructor(
    private readonly unit: Unit,
    private readonly kernel: KernelNamed<"particle-filter">,
    method: Method,
  ) {
    this.walk = new Walk({ ...unit.job, kernel: kernel.method }, method, unit.tallies);
    this.values = new Float64Array(unit.job.network.observables.length);
    this.weights = new Float64Array(kernel.particles);
  }

  start(unitIndex: number): void {
    const { seed, stream } = this.unit.job;
    this.walk.random.reset(seed, stream, unitIndex, 1);
    this.unitIndex = unitIndex;
    this.output = this.cut = 0;
    this.ancestors = [];
    this.moved = [];
    this.isUnderWay = this.isLost = false;
  }

  advance({ until }: Stretch): void {
    if (this.hasMovedAll) this.unit.clock.land(until);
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
    this.ancestors = resampled(weights, kernel.particles, this.unit.random.uniform()).map(
      (at) => this.moved[at],
    );
    this.moved = [];
    this.cut = 0;
    this.output++;
  }

  private get hasMovedAll(): boolean {
    return this.isLost || this.moved.length === this.kernel.particles;
  }

  /** Takes the next particle one bounded stretch towards `time`. */
  private moveOn(time: number): void {
    const { walk, moved, values, kernel, unitIndex } = this;
    if (!this.isUnderWay && this.output === 0) walk.start(unitIndex);
    else if (!this.isUnderWay) walk.resume(this.ancestors[moved.length], unitIndex);
    this.isUnderWay = !walk.approach(time);
    if (this.isUnderWay) return;
    walk.observe(values);
    const sd = kernel.sds[rowIndexOf(this.unit.job, unitIndex)];
    this.weights[moved.length] = logWeight(kernel, this.output, values, sd);
    this.cut += values[values.length - 1];
    moved.push(walk.save());
  }
}

export function particleFilterBy(
  methodOf: (kernel: Kernel) => Method,
): Method<KernelNamed<"particle-filter">> {
  return {
    refuses: [],
    create: (unit, kernel) => new ParticleFilter(unit, kernel, methodOf(kernel.method)),
  };
}
