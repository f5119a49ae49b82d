// The error of a mean that the finite state projection has computed.
//
// Lost probability can move a bounded output by no more than its range allows. For an unbounded one
// it might carry any share of the mean, so two truncations are compared, and the finer must reach
// every reaction, however slow.
import type { Job } from "../../../backends/contract.js";
import type { MeanAccuracy } from "../../../master-equation/solver.js";
import type { Interval } from "../../../model/analysis/intervals/interval.js";
import { reachableFrom } from "../../../model/analysis/intervals/reachable.js";
import { conservedSums, dot } from "../../../model/analysis/kinetics/conserved-sums.js";
import { fixedChanges } from "../../../model/effects.js";
import { startingScope } from "../../../model/network.js";

export interface ComputedMean extends MeanAccuracy {
  value: number;
  variance: number;
}

/** In a larger network the search for conserved sums would cost more than a second solution. */
const MOST_SEARCHED_SPECIES = 40;

/** A truncation may lose this share of the chance that its slowest reaction fires. */
const SHARE_OF_RAREST = 1e-4;

/** What no state shows by the time that so little is lost is taken not to happen. */
const UNSEEN_CHANCE = 1e-20;

/** The tail is under control once a finer truncation has cut what it may add to this share. */
const SHRINKING_TAIL = 0.5;

/** By species, the most that a sum which no reaction raises allows it. */
function ceilingsOf({ network, parameterSets }: Job): number[] {
  const { species, reactions, events } = network;
  const setsCounts = events.some(({ assignments }) =>
    assignments.some(({ target }) => target.kind === "species"),
  );
  const hasBursts = reactions.some(({ bursts }) => bursts);
  if (setsCounts || hasBursts || species.length > MOST_SEARCHED_SPECIES) return [];
  const changes = reactions.map((reaction) => {
    const amounts = species.map(() => 0);
    for (const change of fixedChanges(reaction)) amounts[change.species] = change.amount;
    return amounts;
  });
  const start = Array.from(startingScope(network, parameterSets).species);
  const sums = [...conservedSums(changes, species.length), species.map(() => 1)].filter((weights) =>
    changes.every((change) => dot(weights, change) <= 0),
  );
  return species.map((_, at) =>
    sums.reduce(
      (least, weights) =>
        weights[at] ? Math.min(least, dot(weights, start) / weights[at]) : least,
      Infinity,
    ),
  );
}

export class AccuracyJudge {
  /** By observable, an interval that holds all its values. */
  readonly ranges: Interval[];
  private readonly canFire: boolean[];
  private readonly horizon: number;

  constructor(job: Job) {
    const { network, parameterSets, times } = job;
    this.horizon = times[times.length - 1];
    const reachable = reachableFrom(network, parameterSets, this.horizon, ceilingsOf(job));
    this.ranges = network.observables.map(({ value }) => reachable.rangeOf(value));
    this.canFire = reachable.canFire;
  }

  /** A bound on the error of an entry. It is infinite if the output is unbounded. */
  boundOn({ value, lost, steppingError }: ComputedMean, entry: number): number {
    const { low, high } = this.ranges[entry % this.ranges.length];
    return steppingError + (lost > 0 ? lost * Math.max(high - value, value - low, 0) : 0);
  }

  /**
   * An estimate of the error of the finer of two solutions. It is infinite while the tail that is
   * cut off does not shrink.
   */
  changeBetween(coarse: ComputedMean, fine: ComputedMean): number {
    // An output that is the same in every state so far has not shown its scale.
    if (fine.extent === 0) {
      return fine.lost <= UNSEEN_CHANCE ? fine.lost * (Math.abs(fine.value) || 1) : Infinity;
    }
    const [before, after] = [coarse, fine].map(({ lost, extent }) => lost * extent);
    if (after > SHRINKING_TAIL * before) return Infinity;
    return Math.abs(fine.value - coarse.value) + after + fine.steppingError;
  }

  /**
   * The largest error bound under which a truncation follows the paths on which the slowest
   * reaction fires.
   */
  boundForRarest({ peakRates }: ComputedMean): number {
    const chances = peakRates.map((rate, at) =>
      rate >= 0 && this.canFire[at] ? rate * this.horizon : 1,
    );
    return (
      SHARE_OF_RAREST * chances.reduce((least, chance) => Math.min(least, chance), 1) ||
      UNSEEN_CHANCE
    );
  }
}
