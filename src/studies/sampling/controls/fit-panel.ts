// Fits the weights of one panel. A target, which stands for an output's mean given the path up to the
// panel's end, is regressed on two kinds of column. Level columns are functions of the state at the
// panel's start, and soak up the spread that was there already. Noise columns are weighted sums of the
// reactions' martingales, and their part of the fit is the control.
import type { PanelWeights } from "../../../methods/weighted/martingale/definition.js";
import {
  addMultiple,
  dotProduct,
  LeastSquares,
} from "../../../numerics/linear-algebra/least-squares.js";
import type { NoiseStructure } from "./noise-structure.js";
import type { EdgeColumns } from "./pilot-paths.js";
import { type RidgeDirection, directionOf } from "./ridge-columns.js";
import { chooseRidges, type Coordinate } from "./ridges.js";

/** `inFlight` and `targets` are lists of columns too, with a value for each path. */
export interface PanelData extends Omit<EdgeColumns, "outputs"> {
  /** Further level columns. */
  inFlight: Float64Array[];
  targets: Float64Array[];
  /** By target, what a unit of its variance matters. */
  importance: number[];
  /** The `constants` of the next panel. */
  priors: Float64Array[];
}

export interface PanelFit {
  weights: PanelWeights;
  /** For each of the structure's sums, its mean weight by target. */
  constants: Float64Array[];
  /** By target, the two parts of the fit on each path. */
  levels: Float64Array[];
  controls: Float64Array[];
}

function coordinateOf(values: Float64Array, input: number, isCount: boolean): Coordinate {
  const { length } = values;
  const column = new Float64Array(length);
  let shift = 0;
  for (let path = 0; path < length; path++) shift += values[path] - values[0];
  const mean = values[0] + shift / length;
  for (let path = 0; path < length; path++) column[path] = values[path] - mean;
  const sd = Math.sqrt(dotProduct(column, column) / length);
  for (let path = 0; path < length; path++) column[path] /= sd;
  return { input, isCount, mean, sd, column };
}

/**
 * The penalty of a noise column: as if its largest jump had happened once more, with the prior's
 * effect. A reaction that never fired in the pilot would otherwise get a huge weight from its
 * integral alone, and the control would have mean 0 only through firings that no sample holds.
 */
function oneFiringOf(jumps: readonly number[]): number {
  return jumps.reduce((most, jump) => Math.max(most, jump * jump), 0);
}

class PanelRegression {
  private readonly fit: LeastSquares;
  private readonly coordinates: Coordinate[];
  /** The places of the columns of each kind. Those of the ridges come last. */
  private readonly places = { level: [] as number[], noise: [] as number[] };
  private directions: RidgeDirection[] = [];
  private coefficients: Float64Array[];

  constructor(
    private readonly structure: NoiseStructure,
    private readonly data: PanelData,
  ) {
    const { length } = data.targets[0];
    this.fit = new LeastSquares(data.targets);
    this.coordinates = data.inputs
      .map((values, input) => coordinateOf(values, input, input < structure.speciesCount))
      .filter(({ sd }) => sd > 0 && sd < Infinity);
    const sums = structure.sums.map((terms) => {
      const sum = new Float64Array(length);
      for (const { reaction, amount } of terms)
        addMultiple(sum, data.martingales[reaction], amount);
      return sum;
    });
    const penalties = structure.sums.map((terms) => oneFiringOf(terms.map(({ amount }) => amount)));
    const columns = this.coordinates.map(({ column }) => column);
    this.add("level", [new Float64Array(length).fill(1), ...columns, ...data.inFlight]);
    this.add("noise", sums, penalties, data.priors);
    this.coefficients = this.fit.solve();
  }

  /** They suit the target for which the constant weights leave most. */
  addRidges(count: number): void {
    const { fit, coordinates, data } = this;
    const left = data.importance.map((each, target) => each * fit.residualSquares(target) || 0);
    const target = left.indexOf(Math.max(...left));
    const control = this.partOf("noise", target);
    const residuals = data.targets[target].slice();
    for (const part of [control, this.partOf("level", target)]) addMultiple(residuals, part, -1);
    const correlations = coordinates.map((_, row) =>
      Float64Array.from(coordinates, (_, at) => fit.product(1 + row, 1 + at) / residuals.length),
    );
    const gradient = Float64Array.from(coordinates, (_, at) => this.coefficients[1 + at][target]);
    const groups = chooseRidges({ coordinates, correlations, gradient, control, residuals }, count);
    this.directions = groups.map((group) => directionOf(group, coordinates, data, this.structure));
    const ridges = this.directions.flatMap((direction) => direction.ridges);
    const [levels, noises] = [ridges.map(({ level }) => level), ridges.map(({ noise }) => noise)];
    const penalties = this.directions.flatMap(({ jumps, ridges }) =>
      ridges.map(({ scale }) => scale ** 2 * oneFiringOf(jumps)),
    );
    this.add("level", levels);
    this.add("noise", noises, penalties);
    this.coefficients = fit.solve();
  }

  get outcome(): PanelFit {
    const { structure, directions } = this;
    const { targets, martingales } = this.data;
    const ofNoise = this.places.noise.map((place) => this.coefficients[place]);
    const constants = ofNoise.splice(0, structure.sums.length);
    const byReaction = martingales.map(() => new Float64Array(targets.length));
    structure.sums.forEach((terms, at) => {
      for (const { reaction, amount } of terms)
        addMultiple(byReaction[reaction], constants[at], amount);
    });
    const ridges = ofNoise.length;
    const ofDirections = directions.flatMap(({ slopes, jumps, ridges }) => {
      const ofRidges = ridges.flatMap(({ offset, scale, step, meanSlope }) => {
        const weights = ofNoise.shift() as Float64Array;
        jumps.forEach((jump, at) => addMultiple(byReaction[at], weights, -meanSlope * jump));
        return [[offset, scale, step], weights];
      });
      return [slopes, jumps, [ridges.length], ...ofRidges];
    });
    const rows = [...byReaction, ...ofDirections];
    const table = new Float64Array(rows.reduce((sum, { length }) => sum + length, 0));
    rows.reduce((start, row) => (table.set(row, start), start + row.length), 0);
    return {
      weights: { entries: targets.length, directions: directions.length, ridges, table },
      constants,
      levels: targets.map((_, target) => this.partOf("level", target)),
      controls: targets.map((_, target) => this.partOf("noise", target)),
    };
  }

  private add(kind: "level" | "noise", ...added: Parameters<LeastSquares["add"]>): void {
    this.places[kind].push(...added[0].map((_, at) => this.fit.columns.length + at));
    this.fit.add(...added);
  }

  private partOf(kind: "level" | "noise", target: number): Float64Array {
    const sum = new Float64Array(this.data.targets[target].length);
    for (const place of this.places[kind])
      addMultiple(sum, this.fit.columns[place], this.coefficients[place][target]);
    return sum;
  }
}

export function fitPanel(structure: NoiseStructure, data: PanelData, ridges: number): PanelFit {
  const regression = new PanelRegression(structure, data);
  regression.addRidges(ridges);
  return regression.outcome;
}
