// Draws the pilots and the rounds of one estimate, each from a random stream of its own, and tracks
// its budget.
import type { Job } from "../../backends/contract.js";
import { replicatesOf } from "../../backends/summary.js";
import { weightOf } from "../../execution/batching/runner.js";
import { type Decide, restoring } from "../../execution/decisions.js";
import type { Session } from "../../execution/session.js";
import type { StoredForm } from "../../execution/stored-form.js";
import { definitionOf } from "../../methods/index.js";
import { averagedPaths } from "../../methods/kernels.js";
import { RefusalError } from "../../model/errors.js";
import { pooled } from "../../numerics/statistics/moments.js";
import { IntervalReview, probedForForm, type ReviewedInterval } from "../checks/review.js";
import { format1Resolutions, plannerRules } from "../format-1.js";
import { type Goal, plainPathsFor } from "./goal.js";
import { joined, type Sample, type SampleRequest, termForm, type TermSource } from "./sample.js";

export const PILOT_REPLICATES = 128;
const SCOUT_REPLICATES = 4;
/** The share of the budget that a pilot may take. */
const PILOT_SHARE = 1 / 8;
/** Enough plain paths to know their variance within a few per cent. */
const MOST_COMPARED_PATHS = 4096;

/** What drawing samples changes, pilots included. */
interface SamplerState {
  nextStream: number;
  paths: number;
  /** At the backend's prices. */
  cost: number;
  /** The kinds of kernel that have been started, and paid for. */
  kernels?: string[];
  /** What the first of them cost. Another adapter may take the work up, or a merge that has none. */
  kernelCost?: number;
  /** The pilot of plain paths, once there is one. */
  plain?: Sample;
}

const stateForm: StoredForm<SamplerState> = {
  nextStream: "nextStream",
  paths: "paths",
  cost: "cost",
  kernels: "kernels",
  kernelCost: "kernelCost",
  plain: ["plain", termForm],
};

export class Sampler {
  /** By entry, for planning: see resolution.ts. */
  readonly resolutions: number[];
  readonly state: SamplerState;
  private budget: number;
  /** While `affording`: the cost that may not be passed, and whether a draw would have. */
  private allowance = { limit: Infinity, isPassed: false };

  constructor(
    readonly session: Session,
    /** One plain path, by the method that was asked for. */
    readonly job: Job,
    readonly goal: Goal,
    private readonly review = new IntervalReview(session, job),
  ) {
    const { searchesResolutions } = plannerRules(session);
    this.resolutions = searchesResolutions ? review.resolutions : format1Resolutions(job);
    this.state = { nextStream: job.stream, paths: 0, cost: 0 };
    this.budget = goal.budget;
  }

  get budgetLeft(): number {
    return this.budget - this.session.spent.steps;
  }

  /** Like `Session.decide`. The next free stream is added to the name, and so makes it unique. */
  readonly decide: Decide = (name, form, plan) => {
    const decide = restoring(this.session.decide, this.review.probedFor, probedForForm);
    const uniqueName = `${name} at ${this.state.nextStream}`;
    return restoring(decide, this.state, stateForm)(uniqueName, form, plan);
  };

  /** Lets `work` spend no more than `steps` steps of the budget. */
  async within<Outcome>(steps: number, work: () => Promise<Outcome>): Promise<Outcome> {
    const { budget } = this;
    this.budget = Math.min(budget, this.session.spent.steps + steps);
    return work().finally(() => (this.budget = budget));
  }

  /** Refuses every draw of `work` that would take its cost past `cost`, and says whether there was one. */
  async affording<Outcome>(
    cost: number,
    work: () => Promise<Outcome>,
  ): Promise<{ outcome: Outcome; isCut: boolean }> {
    const outer = this.allowance;
    const own = (this.allowance = { limit: this.state.cost + cost, isPassed: false });
    const outcome = await work().finally(() => (this.allowance = outer));
    return { outcome, isCut: own.isPassed };
  }

  /** By entry, the interval to report for the sum of these terms. */
  reviewed(terms: readonly Sample[]): Promise<ReviewedInterval[]> {
    return this.review.intervalsOf(terms, this.goal.confidence);
  }

  replicateCost(source: TermSource): number {
    return this.session.replicateCost(this.jobOf(source), source.steps, source.solverSteps);
  }

  /**
   * The replicates of a term that fill a wide device, so that fewer would take just as long. The
   * device may be narrower than is assumed, so this never passes the plain paths that the goal needs.
   */
  filling({ kernel, steps }: TermSource): number {
    const { goal, session, state } = this;
    if (goal.paths !== undefined || !state.plain) return 0;
    const lanes = Math.min(session.lanes, plainPathsFor(goal, state.plain.moments));
    const replicates = lanes / (definitionOf(kernel).isArray ? averagedPaths(kernel) : 1);
    return Math.max(0, Math.min(Math.ceil(replicates), this.affordable(steps)));
  }

  /** The price of a round that holds only a pilot of `count` replicates. */
  pilotCost(source: TermSource, count: number): number {
    const replicates = Math.max(count, this.filling(source));
    return this.session.roundCost + replicates * this.replicateCost(source);
  }

  async draw(stage: string, orders: readonly SampleRequest[]): Promise<Sample[]> {
    const tasks = orders.map((order) => ({
      job: { ...this.jobOf(order), stream: this.state.nextStream++ },
      count: order.count,
      weight: this.replicateCost({ steps: 1, ...order }),
    }));
    if (this.state.cost + weightOf(tasks) > this.allowance.limit) {
      this.allowance.isPassed = true;
      throw new RefusalError("The pilot would cost more than it could save.");
    }
    const isLast = this.goal.paths !== undefined && !stage.startsWith("pilot");
    const summaries = await this.session.run(stage, tasks, { isLast });
    return summaries.map(({ moments, tallies }, at) => {
      const { kernel, variant, kind, jumps, roundings, resolution, count } = orders[at];
      const work = { steps: tallies.steps / count, solverSteps: tallies.solverSteps / count || 0 };
      const source = { kernel, variant, kind, jumps, roundings, resolution, ...work };
      this.payForStarting(kernel.name);
      this.state.paths += count * averagedPaths(kernel);
      this.state.cost += count * this.replicateCost(source);
      return { ...source, moments: pooled(moments) };
    });
  }

  /** A pilot of a changed job, which gives every replicate's own entries. */
  async pilotReplicates(changes: Partial<Job>, count: number): Promise<Float64Array[]> {
    const stream = this.state.nextStream++;
    const job: Job = { ...this.job, ...changes, record: "samples", stream };
    const [summary] = await this.session.run("pilot", [{ job, count }]);
    this.payForStarting(`${job.kernel.name} samples`);
    this.state.cost += count * this.session.replicateCost(job, summary.tallies.steps / count);
    return replicatesOf(job, summary);
  }

  async pilot(order: SampleRequest): Promise<Sample> {
    return (await this.pilots([order]))[0];
  }

  /** One round of pilots, each rounded up to what the backend runs anyway, if the budget can spare it. */
  pilots(orders: readonly SampleRequest[]): Promise<Sample[]> {
    const sized = orders.map((order) => {
      const granule = definitionOf(order.kernel).isArray
        ? 1
        : this.session.granule(this.jobOf(order));
      const wanted = Math.ceil(order.count / granule) * granule;
      const most = this.affordable(orders.length * (order.steps ?? 1));
      return { ...order, count: Math.max(2, Math.min(wanted, most)) };
    });
    return this.draw("pilot", sized);
  }

  /** A pilot of plain paths, drawn once however many estimators ask for it. */
  async plainPilot(): Promise<Sample> {
    if (this.state.plain) return this.state.plain;
    const { kernel, maxSteps } = this.job;
    const mayOverspend = PILOT_REPLICATES * maxSteps > this.goal.budget;
    const scouts = mayOverspend ? [{ kernel, count: SCOUT_REPLICATES }] : [];
    const steps = (await this.draw("pilot", scouts)).at(0)?.steps;
    return (this.state.plain = await this.pilot({ kernel, count: PILOT_REPLICATES, steps }));
  }

  /** Plain paths with which to compare a run of `paths` paths, at a small part of its cost. */
  async plainBeside(paths: number): Promise<Sample> {
    const pilot = await this.plainPilot();
    const count = Math.min(MOST_COMPARED_PATHS, Math.floor(paths / 16)) - pilot.moments.count;
    if (count < PILOT_REPLICATES) return pilot;
    return (this.state.plain = joined(pilot, await this.pilot({ ...pilot, count })));
  }

  private payForStarting(kind: string): void {
    const { kernels = [] } = this.state;
    if (kernels.includes(kind)) return;
    this.state.kernels = [...kernels, kind];
    this.state.cost += this.state.kernelCost ??= this.session.kernelCost;
  }

  /** How many replicates of so many steps a pilot's share of the budget pays for. */
  private affordable(steps: number): number {
    return Math.floor((PILOT_SHARE * this.budgetLeft) / Math.max(steps, 1));
  }

  private jobOf({ kernel, variant }: Omit<TermSource, "steps">): Job {
    const relatedSets = variant ? undefined : this.job.relatedSets;
    return { ...this.job, ...variant, relatedSets, kernel, record: "kurtosis" };
  }
}
