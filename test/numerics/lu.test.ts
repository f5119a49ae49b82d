import { expect, test } from "vitest";
import { ShiftedLu } from "../../src/numerics/linear-algebra/lu.js";
import { RandomStream } from "../../src/numerics/random/stream.js";

test.each([1, 2, 7, 40])("a sparse system of %d unknowns is solved, with pivoting", (size) => {
  const random = new RandomStream().reset(1, 0, size);
  const indices = () => new Int32Array(4 * size).map(() => random.word() % size);
  const entries = new Float64Array(4 * size).map(() => random.normal());
  const matrix = { rows: indices(), columns: indices(), entries };
  const solution = new Float64Array(size).map(() => random.normal());
  const vector = solution.slice();
  entries.forEach(
    (entry, at) => (vector[matrix.rows[at]] -= 100 * entry * solution[matrix.columns[at]]),
  );
  const lu = new ShiftedLu(size, matrix);
  expect(lu.factor(matrix, 100)).toBe(true);
  lu.solve(vector);
  vector.forEach((value, at) => expect(value).toBeCloseTo(solution[at], 8));
});

test("a singular matrix is reported", () => {
  const matrix = { rows: Int32Array.of(0), columns: Int32Array.of(0), entries: Float64Array.of(2) };
  expect(new ShiftedLu(2, matrix).factor(matrix, 0.5)).toBe(false);
});
