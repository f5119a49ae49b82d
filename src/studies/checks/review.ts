// Reviews the confidence intervals of a sample against its model. A sample cannot show what
// happened on none of its paths, so probes look for rare reactions and thresholds, and the rate
// equations are asked about outputs that never varied. The review widens an interval, and lists the
// caveats on it.
import type { Job } from "../../backends/contract.js";
import { backendNamed } from "../../backends/index.js";
import { solveRateEquations } from "../../execution/probe.js";
import type { Session } from "../../execution/session.js";
import type { StoredForm } from "../../execution/stored-form.js";
import { averagedPaths, biasesOf, isExactPath } from "../../methods/kernels.js";
import { readsState } from "../../model/analysis/dependencies.js";
import {
  type Reachable,
  reachableFrom,
  reactionsActingOn,
} from "../../model/analysis/intervals/reachable.js";
import { hasExactRateEquations } from "../../model/analysis/kinetics/linearity.js";
import { isStepwise } from "../../model/analysis/switches/switching.js";
import { containing } from "../../model/expression.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { intervalsOf } from "../sampling/intervals.js";
import { type OutputScale, resolutionsOf, scalesOf } from "../sampling/resolution.js";
import type { ConfidenceInterval, Sample } from "../sampling/sample.js";
import {
  expectedFirings,
  findRareReactions,
  NO_RARE_CAUSES,
  type ProbedStudy,
  RARE_CHANCE,
  type RareCause,
  type RareCauses,
  type RareEffect,
} from "./rare/reactions.js";
import { findRareThresholds } from "./rare/thresholds.js";

/** Why an interval may not hold its mean. */
export interface Caveats {
  /** A reaction or a threshold matters to the output, and acted on too few of the paths. */
  rareReaction?: { subject: string; chance: number; pathsNeeded: number; isThreshold: boolean };
  /** All paths agree, and the model does not show that they must. */
  noVariation?: { byRateEquations?: number };
  /** The exact mean of a linear network, which lies far outside the interval. */
  missedMean?: number;
  /** A few paths make up the variance of an unbounded output. */
  heavyTail?: boolean;
  /** The interval is mostly the rounding of 32-bit rates. */
  f32Rounding?: boolean;
}

/** An interval whose standard error includes what the sample could not show. */
export interface ReviewedInterval extends ConfidenceInterval {
  /** The part of the standard error that is not the rounding of 32-bit rates. */
  samplingError: number;
  caveats: Caveats;
}

/** How many replicates of a kernel were drawn. */
type Drawn = Pick<Sample, "kernel"> & { moments: { count: number } };

/** With fewer paths, nobody takes a mean for an estimate. With more reactions, probes cost much. */
const LEAST_PROBED_PATHS = 32;
const MOST_PROBED_REACTIONS = 500;

/**
 * A sample shows a rare cause's variance well with the first number of paths that have it, and
 * barely with the second.
 */
const [MANY_FIRINGS, FEW_FIRINGS] = [30, 5];

/** Unseen variance is worth a warning from this share of the variance that was seen. */
const NOTABLE_VARIANCE = 0.5;

/** An interval still holds if a threshold moves the mean by less than this share of its error. */
const NOTABLE_BIAS = 0.3;

/**
 * Weighted paths have missed a threshold if crossing it seems to give this many times their
 * probability.
 */
const MISSED_ROUTE = 30;

/** An exact mean is missed by this many standard errors, and by this share of itself. */
const [MISSING_ERRORS, MISSING_SHARE] = [5, 0.02];

/** An output has a heavy tail if fewer paths than this make up its variance. */
export const LEAST_TAIL_PATHS = 8;

/** Rounding a rate constant to f32 can move a mean by about this share of itself. */
const F32_SHARE = 2 ** -24;

export const probedForForm: StoredForm<IntervalReview["probedFor"]> = {
  paths: "paths",
  steps: "steps",
};

export class IntervalReview {
  /** The size of the sample that was reviewed first, which sets the size of the probes for all later ones. */
  readonly probedFor: { paths?: number; steps?: number } = {};
  readonly scales: OutputScale[];
  /** By entry. */
  readonly resolutions: number[];
  readonly reachable: Reachable;
  private probing?: Promise<RareCauses & { firings?: number[] }>;
  /** By observable, once it has been asked. */
  private readonly isLinear: boolean[] = [];
  private solving?: Promise<Float64Array | undefined>;

  constructor(
    private readonly session: Session,
    /** One plain path. */
    private readonly job: Job,
    private readonly leastTailPaths = LEAST_TAIL_PATHS,
    /** See `ProbedStudy`. */
    private readonly sharesNetwork = false,
  ) {
    const { network, parameterSets, draws, times } = job;
    this.reachable = reachableFrom(network, draws ? undefined : parameterSets, times.at(-1));
    this.scales = scalesOf(job, this.reachable);
    const byObservable = this.scales.map(({ resolution }) => resolution);
    this.resolutions = resolutionsOf(job, byObservable);
  }

  /** By entry, the interval for the sum of the terms' means. */
  async intervalsOf(terms: readonly Sample[], confidence: number): Promise<ReviewedInterval[]> {
    const { session, resolutions } = this;
    const intervals = intervalsOf({ goal: { confidence }, resolutions, session }, terms);
    const { length } = this.scales;
    // An output that varies at one time has shown its scale.
    const varies = this.scales.map(() => false);
    intervals.forEach(({ varied }, entry) => (varies[entry % length] ||= varied));
    const isWeighted = biasesOf(terms[0].kernel) !== undefined;
    const isFloat32 = backendNamed(this.session.backend).precision === 32;
    const [{ moments, kernel, steps, roundings }] = terms;
    const width = averagedPaths(kernel);
    const rare = await this.rareReactions(width * moments.count, steps / width);

    const reviewed: ReviewedInterval[] = [];
    for (const [entry, interval] of intervals.entries()) {
      const { isBounded } = this.scales[entry % length];
      const { value, standardError, varied, effectiveSampleSize } = interval;
      const unseen = this.unseenPart(rare, terms, { entry, standardError, value });
      const isHarmless = unseen.culprit?.isThreshold && unseen.bias < NOTABLE_BIAS * standardError;
      const rounding =
        isFloat32 && varied ? F32_SHARE * Math.max(Math.abs(value), roundings?.[entry] ?? 0) : 0;
      // Student's t is wide enough for a few hits among plain paths.
      const isPlainCondition = isBounded && !isWeighted && this.leastTailPaths === LEAST_TAIL_PATHS;
      const isFlat = !varies[entry % length] && !isBounded && this.resolutions[entry] > 0;
      const totalError = Math.hypot(standardError, unseen.error, rounding);
      const widened = { ...interval, standardError: totalError };
      reviewed.push({
        ...widened,
        samplingError: Math.hypot(standardError, unseen.error),
        caveats: {
          missedMean: await this.missedMean(entry, widened, rare.firings),
          rareReaction: isHarmless ? undefined : unseen.culprit,
          noVariation: isFlat ? await this.unexplained(entry, interval, rare.firings) : undefined,
          heavyTail: effectiveSampleSize < this.leastTailPaths && !isPlainCondition,
          f32Rounding: standardError < rounding,
        },
      });
    }
    return reviewed;
  }

  /** By entry, the rare reaction that `count` plain paths would miss, if they were drawn. */
  async missedBy(count: number, steps: number): Promise<Caveats["rareReaction"][]> {
    const plain = { kernel: this.job.kernel, moments: { count } };
    const rare = await this.rareReactions(count, steps);
    return this.resolutions.map((resolution, entry) => {
      const variance = Math.max(rare.otherVariances[entry] ?? 0, resolution ** 2 / count);
      const standardError = Math.sqrt(variance / count);
      return this.unseenPart(rare, [plain], { entry, standardError }).culprit;
    });
  }

  private rareReactions(paths: number, steps: number): NonNullable<IntervalReview["probing"]> {
    const { session, job, sharesNetwork, probedFor } = this;
    const { reactions, variables } = job.network;
    const isProbed =
      paths >= LEAST_PROBED_PATHS &&
      reactions.length > 0 &&
      reactions.length <= MOST_PROBED_REACTIONS &&
      !variables.some(({ isKept }) => isKept);
    if (!isProbed) return Promise.resolve(NO_RARE_CAUSES);
    probedFor.paths ??= paths;
    probedFor.steps ??= steps;
    const ensemble: ProbedStudy = { session, job, sharesNetwork, paths, steps, ...probedFor };
    return (this.probing ??= expectedFirings(ensemble).then(async (firings) => {
      if (!firings) return NO_RARE_CAUSES;
      const isBounded = this.scales.map((scale) => scale.isBounded);
      const fired = await findRareReactions(ensemble, firings);
      const crossed = await findRareThresholds(ensemble, isBounded);
      const { otherVariances } = fired.otherVariances.length > 0 ? fired : crossed;
      return { found: [...fired.found, ...crossed.found], otherVariances, firings };
    }));
  }

  /** The error that reactions which seldom fired in the sample leave, and the worst of them. */
  private unseenPart(
    { found, otherVariances }: RareCauses,
    terms: readonly Drawn[],
    { entry, standardError, value = 0 }: { entry: number; standardError: number; value?: number },
  ): { error: number; bias: number; culprit?: Caveats["rareReaction"] } {
    if (found.length === 0 || this.resolutions[entry] === 0) return { error: 0, bias: 0 };
    const [{ kernel, moments }] = terms;
    const paths = moments.count * averagedPaths(kernel);
    const isWeighted = biasesOf(kernel) !== undefined;
    const firingsOf = ({ index }: RareCause, share: number): number =>
      share * (isWeighted ? sumOf(terms.map((term) => biased(term, index))) : paths);
    const culprit = (reaction: RareCause, share: number): Caveats["rareReaction"] => {
      if (firingsOf(reaction, share) >= FEW_FIRINGS) return undefined;
      const { subject, index, chance } = reaction;
      const pathsNeeded = (2 * FEW_FIRINGS) / share;
      return { subject, isThreshold: index === undefined, chance, pathsNeeded };
    };
    if (!found[0].effects) {
      const first = found.map((each) => culprit(each, each.chance)).find(Boolean);
      return { error: 0, bias: Infinity, culprit: first };
    }

    // The interval of plain paths already allows for unseen differences of the resolution's size.
    const allowed = isWeighted ? 0 : 2 * this.resolutions[entry];
    const unseen = found
      .map((reaction) => ({ reaction, ...(reaction.effects?.[entry] as RareEffect) }))
      .filter(({ reaction, size, share, mean }) => {
        if (isWeighted && reaction.index === undefined) return mean > MISSED_ROUTE * value;
        return size > allowed && firingsOf(reaction, share) < MANY_FIRINGS;
      })
      .sort((left, right) => right.variance - left.variance);
    if (unseen.length === 0) return { error: 0, bias: 0 };
    const seen = Math.max(0, standardError ** 2 - otherVariances[entry] / paths);
    const variance = sumOf(unseen.map((each) => each.variance)) / paths;
    // If they never fire, the mean is off by no more than they add to it.
    const bias = sumOf(unseen.map(({ mean }) => Math.abs(mean)));
    const isNotable = variance - seen > NOTABLE_VARIANCE * standardError ** 2;
    return {
      error: Math.sqrt(Math.max(0, Math.min(variance, bias ** 2) - seen)),
      bias,
      culprit: isNotable ? culprit(unseen[0].reaction, unseen[0].share) : undefined,
    };
  }

  private async byRateEquations(entry: number): Promise<number | undefined> {
    return (await (this.solving ??= solveRateEquations(this.session.probe, this.job)))?.[entry];
  }

  /** Where a reaction seldom or never fired, a linear network still tells the mean exactly. */
  private async missedMean(
    entry: number,
    { value, standardError }: ConfidenceInterval,
    firings: readonly number[] = [],
  ): Promise<number | undefined> {
    const { network, kernel, draws } = this.job;
    const hasRare = firings.some((each, at) => each < RARE_CHANCE && this.reachable.canFire[at]);
    if (!hasRare || draws || !isExactPath(kernel)) return undefined;
    const at = entry % this.scales.length;
    this.isLinear[at] ??= hasExactRateEquations(network, network.observables[at].value);
    const exact = this.isLinear[at] ? await this.byRateEquations(entry) : undefined;
    if (exact === undefined || standardError === 0) return undefined;
    const allowed = Math.max(MISSING_ERRORS * standardError, MISSING_SHARE * Math.abs(exact));
    return Math.abs(exact - value) > allowed ? exact : undefined;
  }

  /**
   * Nothing if the model bears out an entry whose paths all agree: the rate equations give the same
   * value, its formula is smooth, and every reaction that can act on it was seen to be possible.
   */
  private async unexplained(
    entry: number,
    { value, standardError, criticalValue }: ConfidenceInterval,
    firings: readonly number[] | undefined,
  ): Promise<Caveats["noVariation"]> {
    const { network } = this.job;
    const formula = network.observables[entry % this.scales.length].value;
    const isRough = containing((node) =>
      node.kind === "apply"
        ? (["min", "max"].includes(node.operator) || isStepwise(node)) && readsState(node)
        : node.kind === "variable" && network.variables[node.index].isKept === true,
    );
    if (!firings || isRough(formula)) return {};
    const expected = await this.byRateEquations(entry);
    if (expected === undefined) return {};
    if (Math.abs(expected - value) > criticalValue * standardError + 1e-6 * Math.abs(value)) {
      return { byRateEquations: expected };
    }
    // The channels of a coupled pair share their reaction's name.
    const names = network.reactions.map(({ name }) => name);
    const seen = new Set(names.filter((_, at) => firings[at] > 0));
    const isHidden = (at: number): boolean => this.reachable.canFire[at] && !seen.has(names[at]);
    return reactionsActingOn(network, formula).some(isHidden) ? {} : undefined;
  }
}

/** The plain paths in which a reaction would fire as often as it does in these weighted ones. */
function biased({ kernel, moments }: Drawn, reaction: number | undefined): number {
  const biases = biasesOf(kernel);
  if (!biases) return moments.count;
  // Biases that were not tuned to a threshold give the paths beyond it next to no weight.
  return reaction === undefined ? 0 : moments.count * biases[reaction][0];
}
