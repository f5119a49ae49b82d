// The power method, which the check on a leap's stability uses.
import type { SparseMatrix } from "../ode/system.js";
import { RandomStream } from "../random/stream.js";

const SETTLING_POWERS = 32;
const MEASURED_POWERS = 32;

/** The size of the largest eigenvalue, to a few percent: the mean growth of a vector's length. */
export function spectralRadius({ rows, columns, entries }: SparseMatrix, size: number): number {
  const random = new RandomStream().reset(0, 0, 0);
  let vector = new Float64Array(size).map(() => random.normal());
  let growth = 0;
  for (let power = 0; power < SETTLING_POWERS + MEASURED_POWERS; power++) {
    const image = new Float64Array(size);
    for (let at = 0; at < entries.length; at++)
      image[rows[at]] += entries[at] * vector[columns[at]];
    const length = image.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (length === 0) return 0;
    if (power >= SETTLING_POWERS) growth += Math.log(length);
    vector = image.map((value) => value / length);
  }
  return Math.exp(growth / MEASURED_POWERS);
}
