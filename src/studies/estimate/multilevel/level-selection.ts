// Level selection for the multilevel estimators. It pilots the levels from coarse to fine, passes
// over those whose leaps are unstable, and finds the base and the finest level with the least
// predicted cost.
import { GpuRangeError, ManyleapError, ModelError } from "../../../model/errors.js";
import { DeviceError, ExplosionError } from "../../../model/failures.js";
import { boundedBy, costFor, targetsOf, termOf } from "../../sampling/allocation.js";
import type { LevelPilots } from "../../sampling/plan.js";
import { type SampleRequest, type Term, type TermSource } from "../../sampling/sample.js";
import { PILOT_REPLICATES, type Sampler } from "../../sampling/sampler.js";
import { Corrections, type Levels, levelsOf } from "./levels.js";

/** The base level and the finest. */
export type LevelRange = readonly [base: number, finest: number];

export interface LevelChoice {
  span: LevelRange;
  base: Term;
  cost: number;
}

const MOST_PILOT_REPLICATES = 2048;
/** Cheap terms get larger pilots, up to this share of the cost of the plain one. */
const CHEAP_PILOT_SHARE = 1 / 8;
/** Leaps whose variance is this many times that of exact paths are unstable. */
const UNSTABLE_VARIANCE = 4;
const MOST_EXACT_PILOTS = 3;
/** Once there is a plan, a further pilot may take this share of its cost. */
const PILOT_SHARE = 1 / 5;

/** A leap that is too long can explode, or overshoot to where a rate law is negative. */
export function isLeapFailure(error: unknown): boolean {
  return [ExplosionError, GpuRangeError, ModelError].some((kind) => error instanceof kind);
}

export class LevelSelection {
  private readonly levels: Levels;
  private readonly corrections: Corrections;
  private readonly targets: number[];
  /** Pilots that were drawn before their turn, by their kernels. */
  private readonly early = new Map<string, Term>();

  /** All its state is in `pilots`, to which it adds. */
  constructor(
    readonly sampler: Sampler,
    readonly pilots: LevelPilots,
  ) {
    this.levels = levelsOf(sampler.job, pilots.scheme);
    this.corrections = new Corrections(pilots, this.levels.ratio);
    this.targets = targetsOf(sampler, [pilots.exact]);
  }

  /** Pilots the terms of a span that the user chose. */
  async pilotSpan([base, finest]: LevelRange, isExact: boolean): Promise<void> {
    const pairs = Array.from({ length: finest - base }, (_, at) => this.pairAt(base + at));
    const exactPair = isExact ? [this.exactPairAt(finest)] : [];
    await this.pilotTogether([this.baseAt(base), ...pairs, ...exactPair]);
    this.pilots.bases[base] = await this.pilot(this.baseAt(base));
    for (let level = base; level < finest; level++) await this.pilotPair(level);
    if (isExact) await this.pilotExactPair(finest);
  }

  /** Pilots ever finer levels, until their leaps cost about as much as exact paths. */
  async pilotFinerLevels(): Promise<void> {
    for (let level = 0; this.isWorthPiloting(level); level++) {
      // Coarse levels may fail, and would take a whole round with them.
      if (level - 1 in this.pilots.pairs && this.early.size === 0) {
        const sources: TermSource[] = [];
        for (let finer = level; this.isWorthPiloting(finer); finer++)
          sources.push(this.baseAt(finer), this.pairAt(finer));
        await this.pilotTogether(sources);
      }
      await this.passingOver(level, async () => {
        const base = await this.pilot(this.baseAt(level));
        if (this.isUnstable(base)) return false;
        this.pilots.bases[level] = base;
        await this.pilotPair(level);
        return true;
      });
    }
  }

  /** All ranges of levels that can be made of the stable, piloted ones. */
  spans(): LevelRange[] {
    const piloted = Object.keys(this.pilots.bases).map(Number);
    const usable = piloted.filter((level) => level >= this.pilots.coarsest);
    return usable.flatMap((base) => [
      [base, base] as const,
      ...usable.filter((level) => level >= base).map((level): LevelRange => [base, level + 1]),
    ]);
  }

  cheapestOf(spans: readonly LevelRange[], isExact = true): LevelChoice | undefined {
    const choices = spans.flatMap((span) => {
      const above = this.termsAbove(span, isExact);
      const bases = [this.pilots.bases[span[0]], ...(this.pilots.otherBases[span[0]] ?? [])];
      return bases.map((base) => ({ span, base, cost: this.costOf([base, ...above]) }));
    });
    return choices.sort((left, right) => left.cost - right.cost).at(0);
  }

  /** The cheapest choice, if there is any. Exact pairs are dear, so only likely ones are piloted. */
  async cheapest(): Promise<LevelChoice | undefined> {
    const isPiloted = ([, finest]: LevelRange): boolean => finest in this.pilots.exactPairs;
    for (let tried = 0; tried < MOST_EXACT_PILOTS; tried++) {
      const choice = this.cheapestOf(this.spans());
      if (!choice || isPiloted(choice.span)) return choice;
      const [, finest] = choice.span;
      const pilotCost = this.sampler.pilotCost(this.exactPairAt(finest), PILOT_REPLICATES);
      if (!this.repays(pilotCost, this.cheapestOf(this.spans().filter(isPiloted)))) break;
      await this.passingOver(finest, () => this.pilotExactPair(finest).then(() => true));
    }
    return this.cheapestOf(this.spans().filter(isPiloted));
  }

  get plainCost(): number {
    return this.costOf([this.pilots.exact]);
  }

  /** The corrections that take the base of a span to its finest level, or to the exact mean. */
  termsAbove([base, finest]: LevelRange, isExact: boolean): Term[] {
    const { corrections } = this;
    const pairs = Array.from({ length: finest - base }, (_, at) => corrections.pairAt(base + at));
    if (!isExact) return pairs;
    return [...pairs, corrections.exactPairAt(finest) ?? this.guessExactPair(finest)];
  }

  private isWorthPiloting(level: number): boolean {
    const { sampler, levels } = this;
    if (level + 1 >= levels.count) return false;
    const base = this.baseAt(level);
    if (this.early.has(JSON.stringify(base.kernel))) return true;
    if (sampler.replicateCost(base) > this.pilots.exact.cost / levels.ratio) return false;
    // A pair takes more leaps than the base, and draws twice for each.
    const pilotCost = sampler.pilotCost(base, PILOT_REPLICATES) * (1 + 2 * levels.ratio);
    return this.repays(pilotCost, this.cheapestOf(this.spans()));
  }

  private repays(pilotCost: number, best: LevelChoice | undefined): boolean {
    const planned = Math.min(best?.cost ?? Infinity, this.plainCost);
    return !best || this.sampler.goal.paths !== undefined || pilotCost < PILOT_SHARE * planned;
  }

  private costOf(terms: Term[]): number {
    return costFor(boundedBy(this.sampler.goal, terms), this.targets);
  }

  private async passingOver(level: number, holdsUp: () => Promise<boolean>): Promise<void> {
    try {
      if (await holdsUp()) return;
    } catch (error) {
      if (!isLeapFailure(error)) throw error;
    }
    this.pilots.coarsest = Math.max(this.pilots.coarsest, level + 1);
  }

  private isUnstable({ variances }: Term): boolean {
    return this.pilots.exact.variances.some(
      (exact, entry) =>
        Number.isFinite(exact) &&
        !(variances[entry] <= UNSTABLE_VARIANCE * (exact + this.sampler.resolutions[entry] ** 2)),
    );
  }

  /**
   * Predicts an exact correction that has had no pilot. It must also supply any spread that the
   * leaps plainly lack.
   */
  private guessExactPair(level: number): Term {
    const { exact, bases } = this.pilots;
    const base = bases[level] ?? bases[level - 1];
    const variances = this.corrections.varianceAbove(level).map((variance, entry) => {
      const lacking = 0.7 * Math.sqrt(exact.variances[entry]) - Math.sqrt(base.variances[entry]);
      return Math.max(variance, Math.max(0, lacking) ** 2);
    });
    return { ...exact, variances, cost: this.sampler.replicateCost(this.exactPairAt(level)) };
  }

  private async pilotPair(level: number): Promise<void> {
    this.pilots.pairs[level] = await this.pilot(this.pairAt(level));
  }

  private async pilotExactPair(level: number): Promise<void> {
    this.pilots.exactPairs[level] = await this.pilot(this.exactPairAt(level));
  }

  /** On a wide device these pilots share a round. If one fails, each is drawn in its turn instead. */
  private async pilotTogether(sources: TermSource[]): Promise<void> {
    const { sampler } = this;
    if (sampler.filling(this.pilots.exact) <= PILOT_REPLICATES) return;
    try {
      for (const sample of await sampler.pilots(sources.map((source) => this.orderOf(source))))
        this.early.set(JSON.stringify(sample.kernel), termOf(sampler, sample));
    } catch (error) {
      // Which pilot fails first is up to the clock, so nothing may turn on the kind of failure.
      if (!(error instanceof ManyleapError) || error instanceof DeviceError) throw error;
    }
  }

  private async pilot(source: TermSource): Promise<Term> {
    const early = this.early.get(JSON.stringify(source.kernel));
    return early ?? termOf(this.sampler, await this.sampler.pilot(this.orderOf(source)));
  }

  private orderOf(source: TermSource): SampleRequest {
    const cheap =
      (CHEAP_PILOT_SHARE * PILOT_REPLICATES * this.pilots.exact.cost) /
      this.sampler.replicateCost(source);
    const count = Math.max(PILOT_REPLICATES, Math.min(MOST_PILOT_REPLICATES, Math.floor(cheap)));
    return { ...source, count };
  }

  /** The leaps of a path. For adaptive levels they are extrapolated from the nearest coarser pilot. */
  private leapsAt(level: number): number {
    const { leapsAt, ratio } = this.levels;
    const known = this.pilots.bases.findLastIndex((base, at) => base && at <= level);
    return leapsAt?.(level) ?? (this.pilots.bases[known]?.steps ?? 1) * ratio ** (level - known);
  }

  private baseAt(level: number): TermSource {
    return { kernel: this.levels.baseAt(level), steps: this.leapsAt(level) };
  }

  private pairAt(level: number): TermSource {
    return { kernel: this.levels.pairAt(level), steps: this.leapsAt(level + 1) };
  }

  private exactPairAt(level: number): TermSource {
    const steps = this.pilots.exact.steps + this.leapsAt(level);
    return { kernel: this.levels.exactPairAt(level), steps };
  }
}
