// The multivariate normal distribution, as samplers use it for their proposals.
import type { RandomStream } from "../random/stream.js";
import { sumOf } from "../statistics/weights.js";

export type Point = readonly number[];

export interface MeanAndCovariance {
  mean: number[];
  covariance: number[][];
}

export function spreadOf(
  points: readonly Point[],
  weights: ArrayLike<number> = points.map(() => 1),
): MeanAndCovariance {
  const total = sumOf(weights);
  const average = (of: (point: Point) => number): number =>
    points.reduce((sum, point, at) => sum + weights[at] * of(point), 0) / total;
  const mean = points[0].map((_, axis) => average((point) => point[axis]));
  const covariance = mean.map((left, row) =>
    mean.map((right, column) => average((point) => (point[row] - left) * (point[column] - right))),
  );
  return { mean, covariance };
}

/** A normal step about 0, of any covariance. */
export class GaussianStep {
  /** The lower Cholesky factor. */
  private readonly factor: number[][];
  private readonly logScale: number;

  /** No direction gets an sd below that of `least`, however flat the covariance is. */
  constructor(covariance: number[][], scale: number, least: Point) {
    const factor = (this.factor = covariance.map((): number[] => []));
    covariance.forEach((entries, row) => {
      for (let column = 0; column <= row; column++) {
        let rest = scale * scale * entries[column];
        for (let inner = 0; inner < column; inner++)
          rest -= factor[row][inner] * factor[column][inner];
        const floor = Math.max(least[row] ** 2, 1e-6 * scale * scale * entries[row]);
        factor[row].push(
          row === column ? Math.sqrt(Math.max(rest, floor)) : rest / factor[column][column],
        );
      }
    });
    this.logScale = sumOf(
      factor.map((entries, row) => Math.log(Math.sqrt(2 * Math.PI) * entries[row])),
    );
  }

  from(centre: Point, random: RandomStream, share = 1): number[] {
    const normals = centre.map(() => share * random.normal());
    return this.factor.map((entries, row) =>
      entries.reduce((sum, entry, column) => sum + entry * normals[column], centre[row]),
    );
  }

  /** The point in coordinates in which the step is a standard normal one. */
  whitened(point: Point): number[] {
    const white: number[] = [];
    this.factor.forEach((entries, row) => {
      const rest = white.reduce((left, each, column) => left - entries[column] * each, point[row]);
      white.push(rest / entries[row]);
    });
    return white;
  }

  /** Of the step between two whitened points. */
  logDensity(from: Point, to: Point): number {
    let squares = 0;
    for (let axis = 0; axis < from.length; axis++) squares += (from[axis] - to[axis]) ** 2;
    return -0.5 * squares - this.logScale;
  }
}
