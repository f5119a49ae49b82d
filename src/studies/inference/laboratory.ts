// Tries points out, many at a time, and keeps the accounts.
import { cellCount, type Job } from "../../methods/batch.js";
import { type Evidence, gapBetween, withNoise } from "../../methods/inference-kernels.js";
import type { Kernel, PathKernel } from "../../methods/kernels.js";
import type { Point } from "../../numerics/gaussian.js";
import { RandomStream } from "../../numerics/random.js";
import type { Session } from "../../run/session.js";
import type { Problem, Trial } from "./problem.js";

/** No job has this stream. */
const HOST_STREAM = 2 ** 32 - 3;

/** The values that one round may bring back, and the points that it may hold. */
const MOST_ROUND_VALUES = 2 ** 22;
const MOST_ROUND_POINTS = 2 ** 17;

export class Laboratory {
  /** For all that the host draws. */
  readonly random = new RandomStream();
  /** The points tried, and the paths among theirs that were cut at the limit on steps. */
  readonly spent = { points: 0, paths: 0, cut: 0 };
  private streams = 0;

  constructor(
    readonly problem: Problem,
    private readonly session: Session,
    private readonly budget: number,
  ) {
    this.random.reset(problem.trials[0].job.seed, HOST_STREAM, 0);
  }

  /** A path counts as one step at the least. */
  get isSpent(): boolean {
    return this.session.spent.steps + this.spent.paths >= this.budget;
  }

  /** How many points to try next, if so many are wanted. */
  roundOf(wanted: number): number {
    const { points, paths } = this.spent;
    const steps = this.session.spent.steps + paths;
    const values = this.problem.trials.reduce(
      (sum, { job }) => sum + cellCount(job) + job.rows.length,
      0,
    );
    const affordable = points > 0 ? ((this.budget - steps) * points) / steps : 256;
    return Math.ceil(
      Math.max(1, Math.min(wanted, affordable, MOST_ROUND_POINTS, MOST_ROUND_VALUES / values)),
    );
  }

  /** From the data to one noisy simulation of them; Infinity where a path was cut. */
  async distances(stage: string, points: readonly Point[]): Promise<Float64Array> {
    const { trials, noise } = this.problem;
    const { cells, sds } = await this.run(stage, points, ({ job }) => job.kernel);
    const squares = new Float64Array(points.length);
    trials.forEach(({ job, data }, trial) => {
      const [width, size, values] = [job.network.observables.length, cellCount(job), cells[trial]];
      for (let point = 0; point < points.length; point++) {
        for (let datum = 0; datum < data.length; datum++) {
          if (Number.isNaN(data[datum])) continue;
          const value = values[point * size + datum + Math.floor(datum / (width - 1))];
          squares[point] +=
            gapBetween(withNoise(noise, value, sds[point + 1], this.random), data[datum]) ** 2;
        }
        if (values[(point + 1) * size - 1] === 0) continue;
        squares[point] = Infinity;
        this.spent.cut++;
      }
    });
    this.spent.paths += points.length * trials.length;
    return squares.map((square) => (square < Infinity ? Math.sqrt(square) : Infinity));
  }

  /** Estimated by a particle filter, or from the master equation. */
  async logLikelihoods(
    stage: string,
    points: readonly Point[],
    means: { particles: number } | { cutoffs: readonly number[] },
  ): Promise<Float64Array> {
    const { trials } = this.problem;
    const { cells } = await this.run(stage, points, ({ job }, evidence) =>
      "cutoffs" in means
        ? { name: "likelihood", ...means, ...evidence }
        : { name: "particle-filter", method: job.kernel as PathKernel, ...means, ...evidence },
    );
    const logs = new Float64Array(points.length);
    trials.forEach(({ job }, trial) => {
      const width = job.network.observables.length;
      for (let cell = 0; cell < cells[trial].length; cell += width) {
        logs[Math.floor(cell / cellCount(job))] += cells[trial][cell];
        this.spent.cut += cells[trial][cell + width - 1];
      }
    });
    this.spent.paths +=
      points.length * trials.length * ("particles" in means ? means.particles : 1);
    return logs;
  }

  private async run(
    stage: string,
    points: readonly Point[],
    kernelOf: (trial: Trial, evidence: Evidence) => Kernel,
  ): Promise<{ cells: Float64Array[]; sds: Float64Array }> {
    const { prior, trials, noise, sdAt } = this.problem;
    const values = points.map((point) => prior.valuesAt(point));
    const sds = new Float64Array([...values.slice(0, 1), ...values].map(sdAt));
    if (points.length === 0) return { cells: trials.map(() => new Float64Array(0)), sds };
    const tasks = trials.map((trial) => {
      const kernel = kernelOf(trial, { noise, data: trial.data, sds });
      return {
        job: {
          ...jobAt(trial, values),
          kernel,
          stream: this.streams++,
          ...(kernel.name === "likelihood" && { cutFlag: undefined }),
        },
        count: points.length,
      };
    });
    const summaries = await this.session.run(stage, tasks);
    this.spent.points += points.length;
    const cells = summaries.map(({ samples }, trial) => {
      const size = cellCount(trials[trial].job);
      const all = new Float64Array(points.length * size);
      for (const { first, values } of samples) all.set(values, first * size);
      return all;
    });
    return { cells, sds };
  }
}

/** The typical row leads, since a backend tunes its code to the first: it then compiles once. */
function jobAt({ job, rowAt }: Trial, values: number[][]): Job {
  const width = job.rows.length;
  const rows = new Float64Array((values.length + 1) * width);
  rows.set(job.rows);
  values.forEach((each, at) => rows.set(rowAt(each), (at + 1) * width));
  return { ...job, rows, unitsPerRow: 1, firstRow: -1 };
}
