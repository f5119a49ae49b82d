// Evaluates ABC distances or log-likelihoods for batches of parameter sets, and tracks the budget.
import { entryCount, type Job } from "../../backends/contract.js";
import { DRAWS_CHANNEL, withOwnSets } from "../../execution/batching/draws.js";
import { type Decide, restoring } from "../../execution/decisions.js";
import type { Session } from "../../execution/session.js";
import { type Measurements, withNoise } from "../../methods/population/measurements.js";
import { RunError } from "../../model/errors.js";
import type { Point } from "../../numerics/distributions/gaussian.js";
import { RandomStream } from "../../numerics/random/stream.js";
import { plannerRules } from "../format-1.js";
import { type DataExperiment, distance, type InferenceProblem } from "./problem/index.js";

/** No job has this stream. */
const HOST_STREAM = 2 ** 32 - 3;

/** The values that one round may bring back, and the points that it may hold. */
const MOST_ROUND_VALUES = 2 ** 22;
const MOST_ROUND_POINTS = 2 ** 17;

/** Starting a particle and updating its weight at one time takes as long as this many of its events. */
const STEPS_PER_WEIGHT_UPDATE = 30;

/** Work is given up only after this share of its allowance, since early rounds are not typical. */
const TRIAL_SHARE = 0.1;

/** No sampler can go on with this likelihood: the data are impossible, or it is too much work. */
export class LikelihoodError extends RunError {}

export const TOO_MUCH_WORK = "It would be too much work.";

/** A likelihood is estimated by a particle filter, or computed from the master equation. */
export type LikelihoodMethod = { particles: number } | { cutoffs: readonly number[] };

/** The steps that the likelihoods of about `points` points may take: in all, and for any one point. */
export interface Allowance {
  points: number;
  steps: number;
  stepsPerPoint: number;
}

/** For each point in turn, a value for each of the problem's measurements. */
export interface Simulations {
  /** As the model gives them. */
  values: Float64Array;
  /** With measurement noise added; Infinity where a path exploded or hit the step limit. */
  noisy: Float64Array;
}

/** If it has `replicates`, its data are those of so many data sets, end to end. */
type JoinedExperiment = DataExperiment & { replicates?: number };

/** Data sets of one experiment, with one time after 0, share a solution of the master equation. */
function joinReplicates(experiments: readonly DataExperiment[]): JoinedExperiment[] {
  const groups = new Map<string | DataExperiment, DataExperiment[]>();
  for (const experiment of experiments) {
    const key =
      experiment.job.times.filter((time) => time > 0).length === 1 ? experiment.key : experiment;
    groups.set(key, [...(groups.get(key) ?? []), experiment]);
  }
  return [...groups.values()].map((group) => ({
    ...group[0],
    data: Float64Array.from(group.flatMap(({ data }) => [...data])),
    replicates: group.length > 1 ? group.length : undefined,
  }));
}

const spentForm = {
  points: "points",
  paths: "paths",
  cut: "cut",
  weightUpdates: "weightUpdates",
  streams: "streams",
};

export class PointEvaluator {
  /** For the sampler's own draws: proposals, acceptances and measurement noise. */
  readonly random = new RandomStream();
  /** The points tried, their paths, the paths that hit the step limit, and the particles that were weighed. */
  readonly spent = { points: 0, paths: 0, cut: 0, weightUpdates: 0, streams: 0 };
  /** Like `Session.decide`. A plan must not draw from `random`, whose state is not stored. */
  readonly decide: Decide;

  constructor(
    readonly problem: InferenceProblem,
    private readonly session: Session,
    private readonly budget: number,
    private readonly allowance?: Allowance,
  ) {
    this.random.reset(problem.experiments[0].job.seed, HOST_STREAM, 0);
    this.decide = restoring(session.decide, this.spent, spentForm);
  }

  /** What counts against the budget. A path counts as one step at the least. */
  get steps(): number {
    return this.session.spent.steps + this.spent.paths;
  }

  get isSpent(): boolean {
    return this.steps >= this.budget;
  }

  /** The steps taken so far, with the particles' weight updates counted as steps too. */
  get work(): number {
    return this.session.spent.steps + STEPS_PER_WEIGHT_UPDATE * this.spent.weightUpdates;
  }

  /**
   * How many points the next round should have: `wanted`, unless the budget or the memory allows
   * fewer.
   */
  roundOf(wanted: number): number {
    const [{ points }, { steps }] = [this.spent, this];
    const values = this.problem.experiments.reduce(
      (sum, { job }) => sum + entryCount(job) + job.parameterSets.length,
      0,
    );
    const affordable = points > 0 ? ((this.budget - steps) * points) / steps : 256;
    const fitting = Math.min(MOST_ROUND_POINTS, MOST_ROUND_VALUES / values);
    return Math.ceil(Math.max(1, Math.min(wanted, affordable, fitting)));
  }

  /** One path for each point and data set. */
  async simulate(stage: string, points: readonly Point[]): Promise<Simulations> {
    const { experiments, noise, measurements } = this.problem;
    const { entries, sds } = await this.run(stage, points, experiments, ({ job }) => job);
    const values = new Float64Array(points.length * measurements.length);
    const noisy = new Float64Array(values.length);
    let first = 0;
    experiments.forEach(({ job, data }, experiment) => {
      const [width, size] = [job.network.observables.length, entryCount(job)];
      const places = [...data.keys()]
        .filter((datum) => !Number.isNaN(data[datum]))
        .map((datum) => datum + Math.floor(datum / (width - 1)));
      for (let point = 0; point < points.length; point++) {
        const start = point * measurements.length + first;
        for (let at = 0; at < places.length; at++) {
          values[start + at] = entries[experiment][point * size + places[at]];
          noisy[start + at] = withNoise(noise, values[start + at], sds[point + 1], this.random);
        }
        if (entries[experiment][(point + 1) * size - 1] === 0) continue;
        noisy.fill(Infinity, start, start + places.length);
        this.spent.cut++;
      }
      first += places.length;
    });
    this.spent.paths += points.length * experiments.length;
    return { values, noisy };
  }

  /**
   * For each point, the distance from the data to one noisy simulation; Infinity where a path did
   * not finish.
   */
  async distances(stage: string, points: readonly Point[]): Promise<Float64Array> {
    const data = this.problem.measurements.map(({ value }) => value);
    const { noisy } = await this.simulate(stage, points);
    return Float64Array.from(points, (_, point) => {
      const gap = distance(noisy.subarray(point * data.length, (point + 1) * data.length), data);
      return gap < Infinity ? gap : Infinity;
    });
  }

  async logLikelihoods(
    stage: string,
    points: readonly Point[],
    method: LikelihoodMethod,
  ): Promise<Float64Array> {
    const before = this.work;
    const all = this.problem.experiments;
    const isShared = "cutoffs" in method && plannerRules(this.session).sharesSolutions;
    const experiments = isShared ? joinReplicates(all) : all;
    const { entries } = await this.run(stage, points, experiments, (experiment, evidence) =>
      this.likelihoodJob(experiment, method, evidence),
    );
    const particles = "particles" in method ? method.particles : 0;
    for (const { job } of all) {
      this.spent.paths += points.length * (particles || 1);
      this.spent.weightUpdates += points.length * particles * job.times.length;
    }
    const logs = new Float64Array(points.length);
    experiments.forEach(({ job }, experiment) => {
      const width = job.network.observables.length;
      for (let entry = 0; entry < entries[experiment].length; entry += width) {
        logs[Math.floor(entry / entryCount(job))] += entries[experiment][entry];
        this.spent.cut += entries[experiment][entry + width - 1];
      }
    });
    this.checkAllowance((this.work - before) / points.length);
    return logs;
  }

  /** Gives up if the points that are left would pass the allowance, at this many steps each. */
  private checkAllowance(stepsPerPoint: number): void {
    const { allowance, work, spent } = this;
    if (!allowance || work < TRIAL_SHARE * allowance.steps) return;
    const left = allowance.points - spent.points;
    if (left > 0 && work + left * stepsPerPoint > allowance.steps)
      throw new LikelihoodError(TOO_MUCH_WORK);
  }

  private likelihoodJob(
    { job, replicates }: JoinedExperiment,
    method: LikelihoodMethod,
    evidence: Measurements,
  ): Job {
    if ("particles" in method) {
      return {
        ...job,
        kernel: { name: "particle-filter", method: job.kernel, ...method, ...evidence },
      };
    }
    const mostSteps = this.allowance?.stepsPerPoint;
    const kernel = { name: "likelihood", ...method, ...evidence, replicates, mostSteps } as const;
    return { ...job, kernel, maxSteps: mostSteps ?? job.maxSteps, cutFlag: undefined };
  }

  private async run(
    stage: string,
    points: readonly Point[],
    experiments: readonly DataExperiment[],
    jobOf: (experiment: DataExperiment, evidence: Measurements) => Job,
  ): Promise<{ entries: Float64Array[]; sds: Float64Array }> {
    const { prior, noise, sdAt } = this.problem;
    const values = points.map((point) => prior.valuesAt(point));
    const sds = new Float64Array([...values.slice(0, 1), ...values].map(sdAt));
    if (points.length === 0) return { entries: experiments.map(() => new Float64Array(0)), sds };
    const count = points.length;
    const tasks = experiments.map((experiment) => {
      const plain = jobOf(experiment, { noise, data: experiment.data, sds });
      const stream = this.spent.streams++;
      // All particles of a filter share their drawn initial values. Its estimate is still unbiased.
      const random = new RandomStream().reset(plain.seed, stream, 0, DRAWS_CHANNEL);
      const job = withOwnSets(plain, { first: 0, count }, (at) =>
        experiment.parameterSetAt(values[at], random),
      );
      return { job: { ...job, stream }, count };
    });
    const summaries = await this.session.run(stage, tasks);
    this.spent.points += points.length;
    const entries = summaries.map(({ samples }, experiment) => {
      const size = entryCount(experiments[experiment].job);
      const all = new Float64Array(points.length * size);
      for (const { first, values } of samples) all.set(values, first * size);
      return all;
    });
    return { entries, sds };
  }
}
