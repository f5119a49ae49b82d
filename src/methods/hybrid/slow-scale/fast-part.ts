// Divides the fast reactions into independent subnetworks, and says what a solver of one must do.
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import { slotsRead } from "../../../model/analysis/dependencies.js";
import { changedSpecies } from "../../../model/effects.js";
import { RefusalError } from "../../../model/errors.js";
import type { Network } from "../../../model/network.js";
import { listed, quoted } from "../../../model/wording.js";
import { sumOf } from "../../../numerics/statistics/weights.js";

/** Fast reactions that share species, directly or through a slow law, and with no others. */
export interface FastSubnetwork {
  fast: Int32Array;
  /** The species that they change. */
  species: number[];
  /** The slow reactions whose laws read one of those. */
  readers: Int32Array;
  /** The slow reactions that read those, or that change what the fast ones change or read. */
  neighbours: number[];
}

/** The virtual fast process of one subnetwork (Cao, Gillespie and Petzold 2005), on a path's counts. */
export interface FastPart {
  /** Writes the readers' stationary means into the path's rates, and gives the relaxation time. */
  average(): number;
  /** Moves the counts to a stationary state; with a reader, to one in which it can fire, if any. */
  place(reader?: number): boolean;
}

/** A subnetwork on one path, with what every solver of its fast process needs. */
export class FastContext {
  constructor(
    readonly replicate: Replicate,
    readonly path: Path,
    readonly subnetwork: FastSubnetwork,
  ) {}

  get names(): string {
    const { reactions } = this.replicate.job.network;
    return listed(Array.from(this.subnetwork.fast, (at) => quoted(reactions[at].name)));
  }

  /** At the path's counts. */
  canFire(reaction: number): boolean {
    return this.replicate.program.propensities.one(this.path.values, 0, reaction) > 0;
  }

  /** `FastPart.place`, for a solver that lists states with their weights. */
  placeAmong(weights: number[], moveTo: (state: number) => void, reader?: number): boolean {
    const suits = (state: number): boolean => {
      moveTo(state);
      return reader === undefined || this.canFire(reader);
    };
    // A slow firing leads to the same totals from any state in which it is possible.
    return suits(drawIndex(this.replicate, weights)) || weights.some((_, state) => suits(state));
  }

  unsettled(): RefusalError {
    return new RefusalError(
      `The fast reactions ${this.names} do not settle into an equilibrium of their own. ` +
        `Name both directions of each in --fast, or use an exact method.`,
    );
  }
}

export function fastSubnetworksOf(
  { reactions, species }: Network,
  fast: ReadonlySet<number>,
): FastSubnetwork[] {
  const changed = reactions.map(changedSpecies);
  const read = reactions.map(({ propensity }) => slotsRead([propensity], "species"));
  const moving = new Set([...fast].flatMap((reaction) => changed[reaction]));
  const ties = reactions.map((_, at) =>
    [...(fast.has(at) ? changed[at] : []), ...read[at]].filter((each) => moving.has(each)),
  );
  const leaders = [...species.keys()];
  const leaderOf = (start: number): number => {
    let each = start;
    while (leaders[each] !== each) each = leaders[each] = leaders[leaders[each]];
    return each;
  };
  for (const tied of ties) for (const each of tied) leaders[leaderOf(each)] = leaderOf(tied[0]);

  return [...new Set([...moving].map(leaderOf))].map((leader) => {
    const tied = [...ties.keys()].filter(
      (at) => ties[at].length > 0 && leaderOf(ties[at][0]) === leader,
    );
    const own = tied.filter((at) => fast.has(at));
    const readers = tied.filter((at) => !fast.has(at));
    const involved = new Set(own.flatMap((at) => [...changed[at], ...read[at]]));
    const disturbs = (at: number): boolean =>
      !fast.has(at) && changed[at].some((each) => involved.has(each));
    return {
      fast: Int32Array.from(own),
      species: [...moving].filter((each) => leaderOf(each) === leader),
      readers: Int32Array.from(readers),
      neighbours: [...new Set([...readers, ...[...reactions.keys()].filter(disturbs)])],
    };
  });
}

/** An index in proportion to its weight; -1 if every weight is 0. */
export function drawIndex({ random }: Replicate, weights: readonly number[]): number {
  let left = random.uniform() * sumOf(weights);
  const index = weights.findIndex((weight) => (left -= weight) < 0);
  return index >= 0 ? index : weights.findLastIndex((weight) => weight > 0);
}
