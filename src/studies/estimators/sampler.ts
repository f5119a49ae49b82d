import type { Job } from "../../methods/batch.js";
import { averagedPaths, type Kernel } from "../../methods/kernels.js";
import { unitsOf } from "../../methods/summary.js";
import { type Moments, pooled } from "../../numerics/moments.js";
import type { Session } from "../../run/session.js";
import { Review, type Reviewed } from "../checks/review.js";
import { format1Quanta } from "../format-1.js";
import type { Goal } from "./goal.js";

/** What the units of one term are. An estimate is a sum of the means of its terms. */
export interface Source {
  kernel: Kernel;
  /** For units of another network than the model's, such as one that joins two models. */
  variant?: Pick<Job, "network" | "rows">;
  /** What a table of levels calls it, if not by its kernel. */
  kind?: string;
  /** Steps per unit. */
  steps: number;
  /** For a correction, by cell: the square of a rare difference that its units may not show. */
  jumps?: number[];
  /** For weighted units, the weight of one that counts. It scales the sampler's `quanta`. */
  quantum?: number;
}

/** Independent units of one term. */
export interface Sample extends Source {
  moments: Moments;
}

/** So many units of a term. Its steps are given if a pilot has counted them. */
export type Order = Omit<Source, "steps"> & { count: number; steps?: number };

export const PILOT_UNITS = 128;
const SCOUT_UNITS = 4;
/** The share of the budget that a pilot may take. */
const PILOT_SHARE = 1 / 8;
/** Enough plain paths to know their variance within a few per cent. */
const MOST_COMPARED_PATHS = 4096;

export function joined(left: Sample, right: Sample): Sample {
  const moments = pooled([left.moments, right.moments]);
  const steps = left.steps * left.moments.count + right.steps * right.moments.count;
  return { ...left, moments, steps: steps / moments.count };
}

/** Draws the samples of one estimate, each from a stream of its own, and keeps its accounts. */
export class Sampler {
  /** By cell, for planning: see quanta.ts. */
  readonly quanta: number[];
  /** So far, pilots included. The cost is at the backend's prices. */
  readonly spent = { paths: 0, cost: 0 };
  /** The pilot of plain paths, once there is one. */
  plain?: Sample;
  private streams: number;
  private budget: number;

  constructor(
    readonly session: Session,
    /** One plain path, by the method that was asked for. */
    readonly job: Job,
    readonly goal: Goal,
    private readonly review = new Review(session, job),
  ) {
    this.quanta = session.isFormat1 ? format1Quanta(job) : review.quanta;
    this.streams = job.stream;
    this.budget = goal.budget;
  }

  get budgetLeft(): number {
    return this.budget - this.session.spent.steps;
  }

  /** Lets `work` spend no more than so many steps of the budget. */
  async within<Outcome>(steps: number, work: () => Promise<Outcome>): Promise<Outcome> {
    const { budget } = this;
    this.budget = Math.min(budget, this.session.spent.steps + steps);
    return work().finally(() => (this.budget = budget));
  }

  /** By cell, the interval to report for the sum of these terms. */
  reviewed(terms: readonly Sample[]): Promise<Reviewed[]> {
    return this.review.intervalsOf(terms, this.goal.confidence);
  }

  unitCost(source: Source): number {
    return this.session.unitCost(this.jobOf(source), source.steps);
  }

  async draw(stage: string, orders: readonly Order[]): Promise<Sample[]> {
    const tasks = orders.map((order) => ({
      job: { ...this.jobOf(order), stream: this.streams++ },
      count: order.count,
      weight: this.unitCost({ steps: 1, ...order }),
    }));
    const isLast = this.goal.paths !== undefined && !stage.startsWith("pilot");
    const summaries = await this.session.run(stage, tasks, { isLast });
    return summaries.map(({ moments, tallies }, at) => {
      const { kernel, variant, kind, jumps, quantum, count } = orders[at];
      const source = { kernel, variant, kind, jumps, quantum, steps: tallies.steps / count };
      this.spent.paths += count * averagedPaths(kernel);
      this.spent.cost += count * this.unitCost(source);
      return { ...source, moments: pooled(moments) };
    });
  }

  /** A pilot of a changed job, which gives every unit's own cells. */
  async pilotUnits(changes: Partial<Job>, count: number): Promise<Float64Array[]> {
    const job: Job = { ...this.job, ...changes, record: "samples", stream: this.streams++ };
    const [summary] = await this.session.run("pilot", [{ job, count }]);
    return unitsOf(job, summary);
  }

  /** Rounds a pilot up to the units that the backend runs anyway, if the budget can spare them. */
  async pilot(order: Order): Promise<Sample> {
    const granule = order.kernel.name === "array" ? 1 : this.session.granule(this.jobOf(order));
    const affordable = Math.floor((PILOT_SHARE * this.budgetLeft) / Math.max(order.steps ?? 1, 1));
    const count = Math.max(2, Math.min(Math.ceil(order.count / granule) * granule, affordable));
    const [sample] = await this.draw("pilot", [{ ...order, count }]);
    return sample;
  }

  /** A pilot of plain paths, drawn once however many estimators ask for it. */
  async plainPilot(): Promise<Sample> {
    if (this.plain) return this.plain;
    const { kernel, maxSteps } = this.job;
    const mayOverspend = PILOT_UNITS * maxSteps > this.goal.budget;
    const scouts = mayOverspend ? [{ kernel, count: SCOUT_UNITS }] : [];
    const steps = (await this.draw("pilot", scouts)).at(0)?.steps;
    return (this.plain = await this.pilot({ kernel, count: PILOT_UNITS, steps }));
  }

  /** Plain paths to compare a run of so many paths with, at a small part of its cost. */
  async plainBeside(paths: number): Promise<Sample> {
    const pilot = await this.plainPilot();
    const count = Math.min(MOST_COMPARED_PATHS, Math.floor(paths / 16)) - pilot.moments.count;
    if (count < PILOT_UNITS) return pilot;
    return (this.plain = joined(pilot, await this.pilot({ ...pilot, count })));
  }

  private jobOf({ kernel, variant }: Omit<Source, "steps">): Job {
    return { ...this.job, ...variant, kernel, record: "kurtosis" };
  }
}
