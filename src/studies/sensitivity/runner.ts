// Samples the experiments of a design, and turns their means into intervals.
import type { Job } from "../../backends/contract.js";
import { backendNamed } from "../../backends/index.js";
import { probeJob } from "../../execution/probe.js";
import type { Session } from "../../execution/session.js";
import { apply, literal } from "../../model/expression.js";
import type { Network } from "../../model/network.js";
import { type NumberWriter, withNumbersAsParameters } from "../../model/transforms/derived.js";
import { kurtosisOf, pooled } from "../../numerics/statistics/moments.js";
import { IntervalReview, type ReviewedInterval } from "../checks/review.js";
import { plannerRules } from "../format-1.js";
import { costFor, targetsOf, termOf } from "../sampling/allocation.js";
import { contest } from "../sampling/contest.js";
import { controlsContender } from "../sampling/controls/search.js";
import type { Goal } from "../sampling/goal.js";
import { sampleToGoal } from "../sampling/rounds.js";
import { termForm, type Sample, type Term } from "../sampling/sample.js";
import { Sampler } from "../sampling/sampler.js";
import { largestOf } from "./default-step.js";
import { byTime, knotOf, type Experiment, type SensitivityIndex } from "./design.js";
import type { SensitivityParameter } from "./parameters.js";

export interface ReviewedDifference extends ReviewedInterval {
  hasFewDifferences: boolean;
}

export interface ReviewedSensitivity extends ReviewedDifference, SensitivityIndex {}

/** Each experiment has this many streams for its pilot and rounds. */
const STREAMS_EACH = 1024;

export const DEFAULT_PATHS = 10_000;
const ROUGH_PATHS = 1024;
const SIZING_PATHS = 4;

/** The shares of a tolerance for a sensitivity, and for the mean that it is relative to. */
const [SENSITIVITY_SHARE, MEAN_SHARE] = [0.9, 0.4];

/** With fewer samples behind it, a variance is too uncertain for an interval. */
const LEAST_DIFFERENCES = 30;

async function reviewedOf(sampler: Sampler, sample: Sample): Promise<ReviewedDifference[]> {
  const { moments } = sample;
  return (await sampler.reviewed([sample])).map((interval, entry) => ({
    ...interval,
    hasFewDifferences: moments.count / kurtosisOf(moments, entry) < LEAST_DIFFERENCES,
  }));
}

/** Plain replicates of the sampler's job, or the same with martingale controls where those pay. */
async function cheapestTerm(sampler: Sampler): Promise<Term> {
  const plain = termOf(sampler, await sampler.plainPilot());
  if (!plannerRules(sampler.session).weighsControls) return plain;
  const cost = costFor([plain], targetsOf(sampler, [plain]));
  return (await contest(sampler, cost, [controlsContender(sampler)]))?.terms[0] ?? plain;
}

function tightened(goal: Goal, share: number): Goal {
  return { ...goal, absolute: share * goal.absolute, relative: share * goal.relative };
}

export class ExperimentRunner {
  private streams = 0;
  private rough?: Promise<Float64Array>;

  constructor(
    private readonly session: Session,
    /** Plain paths of the model. */
    private readonly plain: Job,
    private readonly goal: Goal,
  ) {}

  readonly roughMeans = (): Promise<Float64Array> => (this.rough ??= this.pilotMeans());

  async absolute(experiments: Experiment[]): Promise<ReviewedSensitivity[]> {
    const jobs = experiments.map(({ job }) => job);
    return withPlaces(experiments, await this.sample(jobs, this.goal));
  }

  /** The sensitivities times the parameter over the mean, whose own error they take on. */
  async relative(
    experiments: Experiment[],
    parameters: SensitivityParameter[],
  ): Promise<ReviewedSensitivity[]> {
    const { plain, goal } = this;
    const rough = await this.roughMeans();
    const entryOf = (time: number, observable: number): number =>
      time * plain.network.observables.length + observable;
    const roughAt = ({ time, observable }: SensitivityIndex): number =>
      rough[entryOf(knotOf(time, plain.times), observable)] || 1;
    const jobs = experiments.map((each) =>
      scaled(each, (place) => parameters[place.parameter].value / roughAt(place)),
    );

    const together = goal.paths === undefined ? [] : [plain];
    const intervals = await this.sample([...jobs, ...together], tightened(goal, SENSITIVITY_SHARE));
    const sensitivities = withPlaces(experiments, intervals);
    const means = intervals[jobs.length] ?? (await this.sampleMeans(sensitivities));
    return sensitivities.map((sensitivity) => {
      const mean = means[entryOf(sensitivity.time, sensitivity.observable)];
      const value = (sensitivity.value * roughAt(sensitivity)) / mean.value;
      const errors = [sensitivity.standardError * roughAt(sensitivity), value * mean.standardError];
      const standardError = Math.hypot(...errors) / Math.abs(mean.value);
      const rareReaction = sensitivity.caveats.rareReaction ?? mean.caveats.rareReaction;
      return {
        ...sensitivity,
        value,
        standardError,
        caveats: { ...sensitivity.caveats, rareReaction },
      };
    });
  }

  /**
   * A kernel that keeps derivatives cannot be probed for rare reactions. Those that its paths would
   * miss in a mean, they miss in the mean's derivatives too.
   */
  async withRareReactions(
    sensitivities: ReviewedSensitivity[],
    { job }: Experiment,
  ): Promise<ReviewedSensitivity[]> {
    const { session, plain } = this;
    if (!job.network.variables.some(({ isKept }) => isKept)) return sensitivities;
    const { replicates, steps } = session.spent;
    const missed = await new IntervalReview(session, plain).missedBy(
      this.goal.paths ?? replicates,
      steps / replicates,
    );
    return sensitivities.map((sensitivity) => {
      const rareReaction =
        missed[sensitivity.time * plain.network.observables.length + sensitivity.observable];
      return { ...sensitivity, caveats: { ...sensitivity.caveats, rareReaction } };
    });
  }

  private async pilotMeans(): Promise<Float64Array> {
    const { session, goal } = this;
    const job = this.withOwnStreams(this.plain);
    const { means } = await session.decide("rough means", { means: "means" }, async () => {
      const count = Math.min(ROUGH_PATHS, Math.ceil((goal.paths ?? Infinity) / 4));
      const [{ moments }] = await session.run("pilot", [{ job, count }]);
      return { means: pooled(moments).mean };
    });
    return means;
  }

  private async sampleMeans(sensitivities: ReviewedSensitivity[]): Promise<ReviewedDifference[]> {
    const { goal } = this;
    const largest = largestOf(sensitivities.map(({ value }) => value));
    const relative = MEAN_SHARE * Math.min(0.1, goal.relative || goal.absolute / largest);
    return (await this.sample([this.plain], { ...goal, absolute: 0, relative }))[0];
  }

  private withOwnStreams(job: Job): Job {
    return { ...job, stream: STREAMS_EACH * this.streams++ };
  }

  /**
   * A 32-bit backend fits its code to the parameters' values. Code that suits several jobs takes up to
   * twice as long a step, so they share it only if compiling would cost a job more than its paths.
   */
  private async setsSharingCode(jobs: Job[]): Promise<Float64Array | undefined> {
    const { session, goal } = this;
    if (jobs.length < 2 || backendNamed(session.backend).precision === 64) return undefined;
    const probed = await session.probe(probeJob(jobs[0], 0, 0), SIZING_PATHS);
    const cost = session.replicateCost(jobs[0], probed?.steps ?? Infinity);
    if (cost * (goal.paths ?? DEFAULT_PATHS) > session.kernelCost) return undefined;
    return Float64Array.from(jobs.flatMap(({ parameterSets }) => [...parameterSets]));
  }

  /** With a number of paths, all jobs share one round, which can be cut into shards. */
  private async sample(jobs: Job[], goal: Goal): Promise<ReviewedDifference[][]> {
    const { session, plain } = this;
    const alikeTo = (job: Job): Job[] => jobs.filter(({ network }) => network === job.network);
    const relatedSets = await this.setsSharingCode(alikeTo(jobs[0]));
    const samplers = jobs.map((job) => {
      const review = new IntervalReview(
        session,
        { ...job, kernel: plain.kernel },
        LEAST_DIFFERENCES,
        alikeTo(job).length > 1 && plannerRules(session).sharesProbes,
      );
      const related = job.network === jobs[0].network ? { ...job, relatedSets } : job;
      return new Sampler(session, this.withOwnStreams(related), goal, review);
    });
    const intervals: ReviewedDifference[][] = [];
    const count = goal.paths;
    if (count !== undefined) {
      const tasks = samplers.map(({ job }) => ({
        job: { ...job, record: "kurtosis" as const },
        count,
      }));
      const summaries = await this.session.run("paths", tasks, { isLast: true });
      for (const [at, { moments, tallies }] of summaries.entries()) {
        const source = { kernel: jobs[at].kernel, steps: tallies.steps / count };
        intervals.push(await reviewedOf(samplers[at], { ...source, moments: pooled(moments) }));
      }
      return intervals;
    }
    for (const sampler of samplers) {
      const term = await sampler.decide<Term>("term", termForm, () => cheapestTerm(sampler));
      const [sample] = await sampleToGoal(sampler, [term]);
      intervals.push(await reviewedOf(sampler, sample));
    }
    return intervals;
  }
}

function withPlaces(
  experiments: Experiment[],
  intervals: ReviewedDifference[][],
): ReviewedSensitivity[] {
  return experiments.flatMap(({ places }, at) =>
    places.flatMap((place, entry) => (place ? [{ ...place, ...intervals[at][entry] }] : [])),
  );
}

/** Jobs that share a network, and hold its numbers as parameters, still do when they are scaled. */
function scaled({ job, places }: Experiment, scaleOf: (place: SensitivityIndex) => number): Job {
  const { observables, parameters } = job.network;
  const scaledBy = (number: NumberWriter): Network => ({
    ...job.network,
    observables: observables.map(({ name, value }, at) => {
      const scale = byTime(job.times, (time) => {
        const place = places[time * observables.length + at];
        return number(place ? scaleOf(place) : 0);
      });
      return { name, value: apply("multiply", [scale, value]) };
    }),
  });
  return parameters.some(({ isNumber }) => isNumber)
    ? withNumbersAsParameters(job, `scaled at ${job.times}`, scaledBy)
    : { ...job, network: scaledBy(literal) };
}
