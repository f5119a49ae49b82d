// The proposal that samplers fit to a weighted population: a mixture of normal distributions.
import { RunError } from "../../../model/errors.js";
import { GaussianStep, type Point, spreadOf } from "../../../numerics/distributions/gaussian.js";
import type { RandomStream } from "../../../numerics/random/stream.js";
import { resampled, weighByLogs } from "../../../numerics/statistics/weights.js";
import type { Prior } from "../problem/priors.js";
import type { WeightedPoints } from "./sampler.js";

/** The most components. Each adds a term to the density of every proposed point. */
const MOST_CENTRES = 2000;
const MOST_TRIES = 1e6;

/** Normal steps from the points of a population, with twice its covariance (Beaumont et al. 2009). */
export class Mixture {
  private readonly step: GaussianStep;
  private readonly centres: Point[];
  private readonly whitened: Point[];

  constructor(
    private readonly prior: Prior,
    { points, weights }: WeightedPoints,
    private readonly random: RandomStream,
    width = Math.SQRT2,
  ) {
    this.step = new GaussianStep(spreadOf(points, weights).covariance, width, prior.grain);
    const count = Math.min(points.length, MOST_CENTRES);
    this.centres = resampled(weights, count, random.uniform()).map((at) => points[at]);
    this.whitened = this.centres.map((centre) => this.step.whitened(centre));
  }

  /** A step that leaves the prior starts again from a new centre, as the weights assume. */
  readonly propose = (): Point => {
    const { centres, random } = this;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const point = this.step.from(centres[Math.floor(random.uniform() * centres.length)], random);
      if (this.prior.logDensity(point) > -Infinity) return point;
    }
    throw new RunError("No proposal stays within the priors. Infer fewer unknowns, or widen them.");
  };

  /** The log of the prior's density over this one's, but for a constant. */
  logRatio(point: Point): number {
    const white = this.step.whitened(point);
    const logs = Float64Array.from(this.whitened, (centre) => this.step.logDensity(centre, white));
    return this.prior.logDensity(point) - weighByLogs(logs);
  }
}

export function weightsFromLogs(logs: ArrayLike<number>): number[] {
  const weights = Float64Array.from(logs);
  weighByLogs(weights);
  return [...weights];
}
