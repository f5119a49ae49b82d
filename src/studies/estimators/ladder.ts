// The pilot of the multilevel estimator. Level l leaps refinement^l times between two stops.
import { ExplosionError } from "../../methods/failures.js";
import type { Kernel, LeapGrid } from "../../methods/kernels.js";
import { GpuRangeError, ModelError } from "../../model/errors.js";
import { costFor, type Forecast, forecastOf, LEAST_SAMPLES, targetsOf } from "./allocation.js";
import { intervalsOf } from "./intervals.js";
import type { Design } from "./rounds.js";
import { PILOT_UNITS, type Sample, type Sampler } from "./sampler.js";

/** The base level and the finest. */
export type Span = readonly [base: number, finest: number];

/** A kernel, with the steps that a unit is expected to take. */
type Term = Pick<Sample, "kernel" | "steps">;

type Piloted = Forecast & { sample: Sample };

const MOST_LEVELS = 20;
const MOST_PILOT_UNITS = 2048;
/** Cheap terms get larger pilots, up to this share of the cost of the plain one. */
const CHEAP_PILOT_SHARE = 1 / 8;
/** Leaps whose variance is this many times that of exact paths are unstable. */
const UNSTABLE_VARIANCE = 4;
const MOST_EXACT_PILOTS = 3;

/** A leap that is too long can explode, or overshoot to where a rate law is negative. */
export function isLeapFailure(error: unknown): boolean {
  return [ExplosionError, GpuRangeError, ModelError].some((kind) => error instanceof kind);
}

export class Ladder {
  readonly targets: number[];
  /** Levels below this one are passed over. */
  coarsest = 0;
  private readonly exact: Forecast;
  private readonly bases = new Map<number, Piloted>();
  /** By the coarser of their two levels. */
  private readonly pairs = new Map<number, Piloted>();
  private readonly exactPairs = new Map<number, Piloted>();

  constructor(
    private readonly sampler: Sampler,
    private readonly plain: Sample,
    private readonly refinement: number,
  ) {
    this.exact = forecastOf(sampler, plain);
    this.targets = targetsOf(sampler, intervalsOf(sampler, [plain]));
  }

  /** Pilots the terms of a span that the user chose. */
  async pilotSpan([base, finest]: Span): Promise<void> {
    this.bases.set(base, await this.pilot(this.baseAt(base)));
    for (let level = base; level < finest; level++) {
      this.pairs.set(level, await this.pilot(this.pairAt(level)));
    }
    this.exactPairs.set(finest, await this.pilot(this.exactPairAt(finest)));
  }

  /** Pilots ever finer levels, until their leaps cost about as much as exact paths. */
  async climb(): Promise<void> {
    for (let level = 0; level < MOST_LEVELS; level++) {
      const base = this.baseAt(level);
      if (this.sampler.unitCost(base) > this.exact.cost / this.refinement) return;
      await this.passingOver(level, async () => {
        const piloted = await this.pilot(base);
        if (this.isUnstable(piloted)) return false;
        this.bases.set(level, piloted);
        this.pairs.set(level, await this.pilot(this.pairAt(level)));
        return true;
      });
    }
  }

  /** The cheapest span, if there is any. Exact pairs are dear, so only likely ones are piloted. */
  async cheapestSpan(): Promise<Span | undefined> {
    for (let tried = 0; tried < MOST_EXACT_PILOTS; tried++) {
      const span = this.cheapestOf(this.spans());
      if (!span || this.exactPairs.has(span[1])) return span;
      const [, finest] = span;
      await this.passingOver(finest, async () => {
        this.exactPairs.set(finest, await this.pilot(this.exactPairAt(finest)));
        return true;
      });
    }
    return this.cheapestOf(this.spans().filter(([, finest]) => this.exactPairs.has(finest)));
  }

  get plainCost(): number {
    return this.costOfTerms([this.exact]);
  }

  costOf(span: Span): number {
    return this.costOfTerms(this.forecastsOf(span));
  }

  designOf(span: Span): Design {
    const pilots = [...this.leapTermsOf(span), this.exactPairs.get(span[1]) as Piloted];
    const samples = pilots.map(({ sample }) => sample);
    // The sum of the pilots knows the mean far better than the few plain paths do.
    const { relative } = this.sampler.goal;
    const targets = relative
      ? targetsOf(this.sampler, intervalsOf(this.sampler, samples))
      : this.targets;
    return { pilots: samples, forecasts: this.forecastsOf(span), targets };
  }

  private costOfTerms(terms: Forecast[]): number {
    const least = this.sampler.goal.paths === undefined ? LEAST_SAMPLES : 0;
    return costFor(terms, this.targets, least);
  }

  private async passingOver(level: number, holdsUp: () => Promise<boolean>): Promise<void> {
    try {
      if (await holdsUp()) return;
    } catch (error) {
      if (!isLeapFailure(error)) throw error;
    }
    this.coarsest = Math.max(this.coarsest, level + 1);
  }

  private isUnstable({ variances }: Forecast): boolean {
    return this.exact.variances.some(
      (exact, cell) =>
        Number.isFinite(exact) &&
        !(variances[cell] <= UNSTABLE_VARIANCE * (exact + this.sampler.quanta[cell] ** 2)),
    );
  }

  private spans(): Span[] {
    const levels = [...this.pairs.keys()].filter((level) => level >= this.coarsest);
    return levels.flatMap((base) =>
      levels.filter((finest) => finest >= base).map((finest): Span => [base, finest]),
    );
  }

  private cheapestOf(spans: Span[]): Span | undefined {
    const priced = spans.map((span) => ({ span, cost: this.costOf(span) }));
    return priced.sort((left, right) => left.cost - right.cost).at(0)?.span;
  }

  private leapTermsOf([base, finest]: Span): Piloted[] {
    const pairs = Array.from({ length: finest - base }, (_, at) => this.pairs.get(base + at));
    return [this.bases.get(base), ...pairs] as Piloted[];
  }

  /** A pilot can miss a heavy tail, so no pair is trusted to vary far less than the one before. */
  private forecastsOf(span: Span): Forecast[] {
    const exactPair = this.exactPairs.get(span[1]) ?? this.guessExactPair(span[1]);
    const terms = [...this.leapTermsOf(span), exactPair];
    const steepestFall = 2 * this.refinement ** 2;
    return terms.map(({ variances, cost }, at) => ({
      cost,
      variances: variances.map((variance, cell) =>
        at < 2 ? variance : Math.max(variance, terms[at - 1].variances[cell] / steepestFall),
      ),
    }));
  }

  /**
   * The exact pair is the sum of all finer leap pairs, whose variances fall as the step does. It
   * must also make up for whatever spread the leaps plainly lack.
   */
  private guessExactPair(level: number): Forecast {
    const { refinement, exact } = this;
    const base = this.bases.get(level) as Piloted;
    const variances = (this.pairs.get(level) as Piloted).variances.map((variance, cell) => {
      const lacking = 0.7 * Math.sqrt(exact.variances[cell]) - Math.sqrt(base.variances[cell]);
      return Math.max((variance * refinement) / (refinement - 1), Math.max(0, lacking) ** 2);
    });
    return { variances, cost: this.sampler.unitCost(this.exactPairAt(level)) };
  }

  private async pilot(term: Term): Promise<Piloted> {
    const { sampler } = this;
    const cheap = (CHEAP_PILOT_SHARE * PILOT_UNITS * this.exact.cost) / sampler.unitCost(term);
    const wanted = Math.max(PILOT_UNITS, Math.min(MOST_PILOT_UNITS, Math.floor(cheap)));
    const count = sampler.pilotSize({ ...term, count: wanted });
    const [sample] = await sampler.draw("pilot", [{ ...term, count }]);
    return { ...forecastOf(sampler, sample), sample };
  }

  private gridAt(level: number): LeapGrid {
    const { times } = this.sampler.job;
    return { step: times[times.length - 1], subdivision: this.refinement ** level };
  }

  /** Not counting the stops that events add. */
  private leapsAt(level: number): number {
    return this.sampler.job.times.filter((time) => time > 0).length * this.refinement ** level;
  }

  private baseAt(level: number): Term {
    return { kernel: { name: "tau", grid: this.gridAt(level) }, steps: this.leapsAt(level) };
  }

  private pairAt(level: number): Term {
    const { refinement } = this;
    const kernel: Kernel = { name: "leap-pair", grid: this.gridAt(level), refinement };
    return { kernel, steps: this.leapsAt(level + 1) };
  }

  private exactPairAt(level: number): Term {
    const kernel: Kernel = { name: "exact-pair", grid: this.gridAt(level) };
    return { kernel, steps: this.plain.steps + this.leapsAt(level) };
  }
}
