// Along which direction in the counts the chains of an array are best put in order.
import { meanChanges } from "../../../model/effects.js";
import { literal } from "../../../model/expression.js";
import { marginOf } from "../../../model/analysis/margin.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";
import { dotProduct } from "../../../numerics/linear-algebra/least-squares.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import { type Snapshot, spreadOf } from "./survey.js";

/** A weight for each species. Only the proportions matter. */
export type SortDirection = Float64Array;

function compileMargins(program: Program): Formulas {
  const margins = program.network.observables.map(({ value }) => marginOf(value));
  return program.compile(margins.length > 0 ? margins : [literal(0)]);
}

/** Calls `take` with the difference quotients of the formulas in each species, across the spread of the paths. */
function eachSlope(
  { network }: Program,
  { formulas, snapshot }: { formulas: Formulas; snapshot: Snapshot },
  take: (species: number, slopes: Float64Array) => void,
): void {
  const spreads = network.species.map((_, at) => spreadOf(snapshot, (path) => path[at]));
  const values = snapshot.values.slice();
  values.set(spreads.map(({ mean }) => mean));
  const [below, slopes] = [new Float64Array(formulas.count), new Float64Array(formulas.count)];
  spreads.forEach(({ mean, sd }, species) => {
    const low = (values[species] = Math.max(0, mean - Math.max(sd, 1)));
    formulas.all(values, snapshot.time, below);
    const high = (values[species] = mean + Math.max(sd, 1));
    formulas.all(values, snapshot.time, slopes);
    values[species] = mean;
    for (let at = 0; at < slopes.length; at++) {
      const slope = (slopes[at] - below[at]) / (high - low);
      slopes[at] = Number.isFinite(slope) ? slope : 0;
    }
    take(species, slopes);
  });
}

function normalised(direction: SortDirection): SortDirection {
  const largest = direction.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  return direction.map((weight) => weight / (largest || 1));
}

/** The sum of directions, each in units of its own spread, and turned so as not to cancel. */
function blend(directions: SortDirection[], snapshot: Snapshot): SortDirection {
  const sdAlong = (direction: SortDirection): number =>
    spreadOf(snapshot, (path) => dotProduct(direction, path)).sd;
  const scaled = directions.map(normalised).map((direction) => {
    const sd = sdAlong(direction);
    return direction.map((weight) => weight / Math.max(sd, 1 / snapshot.features.length));
  });
  return scaled.reduce((sum, next) => {
    const [added, taken] = [1, -1].map((sign) => sum.map((weight, at) => weight + sign * next[at]));
    return sdAlong(added) >= sdAlong(taken) ? added : taken;
  });
}

function outputDirection(program: Program, snapshot: Snapshot): SortDirection {
  const formulas = program.once(compileMargins);
  const { length } = program.network.species;
  const gradients = Array.from({ length: formulas.count }, () => new Float64Array(length));
  eachSlope(program, { formulas, snapshot }, (species, slopes) => {
    slopes.forEach((slope, observable) => (gradients[observable][species] = slope));
  });
  return blend(gradients, snapshot);
}

/** For each reaction, how far one unit of its propensity moves a path along a direction. */
export function pulls({ network }: Program, direction: SortDirection, length: number): number[] {
  return network.reactions.map((reaction) =>
    sumOf(meanChanges(reaction).map(({ species, amount }) => length * amount * direction[species])),
  );
}

/** For each snapshot, the direction in which the observables grow at the next output. */
export function outputDirections(
  program: Program,
  snapshots: readonly Snapshot[],
): SortDirection[] {
  const directions: SortDirection[] = [];
  for (let at = snapshots.length - 1; at >= 0; at--) {
    const snapshot = snapshots[at];
    directions[at] = snapshot.isOutput ? outputDirection(program, snapshot) : directions[at + 1];
  }
  return directions;
}

/**
 * For each snapshot, the direction in which the counts now move the observables at the outputs to
 * come: the adjoint of the rate equations, taken back along the mean path by the same leaps.
 */
export function horizonDirections(
  program: Program,
  snapshots: readonly Snapshot[],
): SortDirection[] {
  const last = snapshots.length - 1;
  const directions: SortDirection[] = [];
  directions[last] = outputDirection(program, snapshots[last]);
  for (let at = last - 1; at >= 0; at--) {
    const snapshot = snapshots[at];
    const earlier = directions[at + 1].slice();
    const moves = Float64Array.from(pulls(program, earlier, snapshot.length));
    eachSlope(program, { formulas: program.propensities, snapshot }, (species, slopes) => {
      earlier[species] += dotProduct(moves, slopes);
    });
    directions[at] = snapshot.isOutput
      ? blend([earlier, outputDirection(program, snapshot)], snapshot)
      : normalised(earlier);
  }
  return directions;
}
