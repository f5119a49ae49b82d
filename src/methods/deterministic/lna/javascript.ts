// The linear noise approximation (van Kampen 1961).
// 1. Add the covariances of the species to the network, as further variables with rate rules.
// 2. Solve the rate equations of that network.
// 3. Take the variance of each observable from the covariances, by its gradient.
import type { Job } from "../../../backends/contract.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { TrajectoryDriver } from "../../../backends/javascript/path/trajectory-driver.js";
import type { ComputedDistribution } from "../../../master-equation/solver.js";
import { badPropensity } from "../../../model/failures.js";
import { type Network, parameterSetWidth, widenedSet } from "../../../model/network.js";
import { withLinearNoise } from "../../../model/transforms/linear-noise.js";
import type { KernelNamed } from "../../kernels.js";
import { ode } from "../ode/javascript.js";

/** A law may lie this far below 0, beside the largest so far, through the solver's error alone. */
const NEGLIGIBLE = 1e-6;

function noisyNetworkOf({ network }: Program): Network {
  return withLinearNoise(network);
}

function widenedSets({ parameterSets, network }: Job, wider: Network): Float64Array {
  const width = parameterSetWidth(network);
  const count = width === 0 ? 0 : parameterSets.length / width;
  const widened = new Float64Array(count * parameterSetWidth(wider));
  for (let at = 0; at < count; at++) {
    const parameterSet = parameterSets.subarray(at * width, (at + 1) * width);
    widened.set(widenedSet(parameterSet, network, wider), at * parameterSetWidth(wider));
  }
  return widened;
}

/** Solves the rate equations of the means and covariances, on a trajectory driver of its own. */
class LinearNoise implements Stepper {
  readonly paths = [];
  distributions: ComputedDistribution[] = [];
  private readonly trajectory: TrajectoryDriver;
  private readonly observed: Float64Array;
  private largestRate = 0;

  constructor(
    private readonly replicate: Replicate,
    kernel: KernelNamed<"lna">,
  ) {
    const network = replicate.program.once(noisyNetworkOf);
    const parameterSets = widenedSets(replicate.job, network);
    const solver = { ...kernel, name: "ode" } as const;
    const job: Job = { ...replicate.job, network, parameterSets, kernel: solver };
    this.trajectory = new TrajectoryDriver(job, ode as JavaScriptMethod, replicate.tallies);
    this.observed = new Float64Array(network.observables.length);
  }

  start(replicateIndex: number): void {
    this.trajectory.random.reset(0, 0, 0);
    this.trajectory.start(replicateIndex);
    this.largestRate = 0;
  }

  advance({ until }: TimeWindow): void {
    if (this.trajectory.approach(until)) this.replicate.clock.land(until);
  }

  observe(out: Float64Array): void {
    const { observed } = this;
    this.trajectory.observe(observed);
    out.set(observed.subarray(0, out.length));
    this.distributions = this.replicate.job.network.observables.map(({ factors }, at) => {
      const value = observed[out.length + at];
      return factors ? { variance: 0, covariance: value } : { variance: Math.max(0, value) };
    });
    const rates = observed.subarray(2 * out.length);
    this.largestRate = rates.reduce((most, rate) => Math.max(most, rate), this.largestRate);
    const negative = rates.findIndex((rate) => rate < -NEGLIGIBLE * this.largestRate);
    if (negative < 0) return;
    const { job, clock } = this.replicate;
    throw badPropensity(job.network.reactions[negative].name, rates[negative], clock.time);
  }
}

export const lna: JavaScriptMethod<"lna"> = {
  regime: "flow",
  create: (replicate, kernel) => new LinearNoise(replicate, kernel),
};
