import type { Job } from "../../methods/batch.js";
import type { Kernel } from "../../methods/kernels.js";
import { type Moments, pooled } from "../../numerics/moments.js";
import type { Session } from "../../run/session.js";
import type { Goal } from "./goal.js";
import { quantaOf } from "./quanta.js";

/** Independent units of one term. An estimate is a sum of the means of its terms. */
export interface Sample {
  kernel: Kernel;
  moments: Moments;
  /** Steps per unit. */
  steps: number;
}

/** So many units of a term. */
export interface Order {
  kernel: Kernel;
  count: number;
  /** Steps per unit, if a pilot has counted them. */
  steps?: number;
}

export const PILOT_UNITS = 128;
const SCOUT_UNITS = 4;
/** The share of the budget that the pilot of plain paths may take. */
const PILOT_SHARE = 1 / 8;

export function joined(left: Sample, right: Sample): Sample {
  const moments = pooled([left.moments, right.moments]);
  const steps = left.steps * left.moments.count + right.steps * right.moments.count;
  return { kernel: left.kernel, moments, steps: steps / moments.count };
}

/** Draws the samples of one estimate, each from a stream of its own, and keeps its accounts. */
export class Sampler {
  /** By cell: see `quantaOf`. */
  readonly quanta: number[];
  private streams = 0;
  private plain?: Promise<Sample>;

  constructor(
    readonly session: Session,
    /** One plain path, by the method that was asked for. */
    readonly job: Job,
    readonly goal: Goal,
  ) {
    this.quanta = quantaOf(job);
  }

  get budgetLeft(): number {
    return this.goal.budget - this.session.spent.steps;
  }

  unitCost({ kernel, steps }: Pick<Sample, "kernel" | "steps">): number {
    return this.session.unitCost(this.jobOf(kernel), steps);
  }

  /** Rounds a pilot up to the units that the backend runs anyway, if the budget can spare them. */
  pilotSize({ kernel, count, steps = 1 }: Order): number {
    const granule = this.session.granule(this.jobOf(kernel));
    const affordable = Math.floor((PILOT_SHARE * this.budgetLeft) / Math.max(steps, 1));
    return Math.max(2, Math.min(Math.ceil(count / granule) * granule, affordable));
  }

  async draw(stage: string, orders: readonly Order[]): Promise<Sample[]> {
    const tasks = orders.map(({ kernel, count, steps = 1 }) => ({
      job: { ...this.jobOf(kernel), stream: this.streams++ },
      count,
      weight: this.unitCost({ kernel, steps }),
    }));
    const isLast = this.goal.paths !== undefined && !stage.startsWith("pilot");
    const summaries = await this.session.run(stage, tasks, { isLast });
    return summaries.map(({ moments, tallies }, at) => ({
      kernel: orders[at].kernel,
      moments: pooled(moments),
      steps: tallies.steps / orders[at].count,
    }));
  }

  /** A pilot of plain paths, drawn once however many estimators ask for it. */
  plainPilot(): Promise<Sample> {
    return (this.plain ??= this.drawPlainPilot());
  }

  private async drawPlainPilot(): Promise<Sample> {
    const { kernel, maxSteps } = this.job;
    const mayOverspend = PILOT_UNITS * maxSteps > this.goal.budget;
    const scouts = mayOverspend ? [{ kernel, count: SCOUT_UNITS }] : [];
    const steps = (await this.draw("pilot", scouts)).at(0)?.steps;
    const count = this.pilotSize({ kernel, count: PILOT_UNITS, steps });
    const [pilot] = await this.draw("pilot", [{ kernel, count }]);
    return pilot;
  }

  private jobOf(kernel: Kernel): Job {
    return { ...this.job, kernel, record: "kurtosis" };
  }
}
