import type { Job } from "../../methods/batch.js";
import { badPropensity } from "../../methods/failures.js";
import type { KernelNamed } from "../../methods/kernels.js";
import type { Law } from "../../methods/summary.js";
import { withLinearNoise } from "../../model/linear-noise.js";
import { type Network, rowWidth, widenedRow } from "../../model/network.js";
import type { Method, Stepper, Stretch } from "../method.js";
import type { Unit } from "../path.js";
import type { Program } from "../program.js";
import { Walk } from "../walk.js";
import { ode } from "./ode.js";

/** A law may lie this far below 0, beside the largest so far, through the solver's error alone. */
const NEGLIGIBLE = 1e-6;

function noisyNetworkOf({ network }: Program): Network {
  return withLinearNoise(network);
}

function widenedRows({ rows, network }: Job, wider: Network): Float64Array {
  const width = rowWidth(network);
  const count = width === 0 ? 0 : rows.length / width;
  const widened = new Float64Array(count * rowWidth(wider));
  for (let at = 0; at < count; at++) {
    const row = rows.subarray(at * width, (at + 1) * width);
    widened.set(widenedRow(row, network, wider), at * rowWidth(wider));
  }
  return widened;
}

/** Solves the rate equations of the means and covariances, on a walk of its own. */
class LinearNoise implements Stepper {
  readonly paths = [];
  laws: Law[] = [];
  private readonly walk: Walk;
  private readonly observed: Float64Array;
  private largestRate = 0;

  constructor(
    private readonly unit: Unit,
    kernel: KernelNamed<"lna">,
  ) {
    const network = unit.program.once(noisyNetworkOf);
    const rows = widenedRows(unit.job, network);
    const job: Job = { ...unit.job, network, rows, kernel: { ...kernel, name: "ode" } };
    this.walk = new Walk(job, ode as Method, unit.tallies);
    this.observed = new Float64Array(network.observables.length);
  }

  start(unitIndex: number): void {
    this.walk.random.reset(0, 0, 0);
    this.walk.start(unitIndex);
    this.largestRate = 0;
  }

  advance({ until }: Stretch): void {
    if (this.walk.approach(until)) this.unit.clock.land(until);
  }

  observe(out: Float64Array): void {
    const { observed } = this;
    this.walk.observe(observed);
    out.set(observed.subarray(0, out.length));
    this.laws = this.unit.job.network.observables.map(({ factors }, at) => {
      const value = observed[out.length + at];
      return factors ? { variance: 0, covariance: value } : { variance: Math.max(0, value) };
    });
    const rates = observed.subarray(2 * out.length);
    this.largestRate = rates.reduce((most, rate) => Math.max(most, rate), this.largestRate);
    const negative = rates.findIndex((rate) => rate < -NEGLIGIBLE * this.largestRate);
    if (negative < 0) return;
    const { job, clock } = this.unit;
    throw badPropensity(job.network.reactions[negative].name, rates[negative], clock.time);
  }
}

export const lna: Method<KernelNamed<"lna">> = {
  regime: "flow",
  refuses: ["delays", "rate-rules", "state-timing"],
  create: (unit, kernel) => new LinearNoise(unit, kernel),
};
