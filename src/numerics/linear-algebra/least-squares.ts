// Least squares with a ridge, for several targets at once, by the Cholesky factor of the normal
// equations. Columns can be added after a solution, and only their own products are then computed.

/** A column is left out if those before it leave less than this share of its square. */
const DEPENDENT = 1e-10;

/** Rows are taken in blocks that stay in the processor's cache. */
const BLOCK = 1024;

/** Eight products in one pass over the rows, which takes a third of the time of eight passes. */
function addProducts(
  [a, b]: Float64Array[],
  [p, q, r, s]: Float64Array[],
  [from, to]: number[],
  out: Float64Array,
): void {
  let [ap, aq, ar, as, bp, bq, br, bs] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let row = from; row < to; row++) {
    const first = a[row];
    const second = b[row];
    ap += first * p[row];
    bp += second * p[row];
    aq += first * q[row];
    bq += second * q[row];
    ar += first * r[row];
    br += second * r[row];
    as += first * s[row];
    bs += second * s[row];
  }
  out.set([ap, aq, ar, as, bp, bq, br, bs]);
}

/** For each of `left`, its products with the first `lengthOf(at)` of `right`. */
function products(
  left: readonly Float64Array[],
  right: readonly Float64Array[],
  lengthOf: (at: number) => number,
): Float64Array[] {
  const sums = left.map((_, at) => new Float64Array(lengthOf(at)));
  const part = new Float64Array(8);
  const some = (columns: readonly Float64Array[], first: number, count: number): Float64Array[] =>
    Array.from({ length: count }, (_, at) => columns[Math.min(first + at, columns.length - 1)]);
  const rows = left[0]?.length ?? 0;
  for (let from = 0; from < rows; from += BLOCK) {
    const block = [from, Math.min(rows, from + BLOCK)];
    for (let i = 0; i < left.length; i += 2) {
      const pair = some(left, i, 2);
      for (let j = 0; j < lengthOf(Math.min(i + 1, left.length - 1)); j += 4) {
        addProducts(pair, some(right, j, 4), block, part);
        for (let at = 0; at < 8; at++) {
          const row = sums[i + (at >> 2)];
          if (j + (at & 3) < row?.length) row[j + (at & 3)] += part[at];
        }
      }
    }
  }
  return sums;
}

/** Adds a multiple of `column` to `sum`. */
export function addMultiple(sum: Float64Array, column: Float64Array, factor: number): void {
  if (factor === 0) return;
  for (let row = 0; row < sum.length; row++) sum[row] += factor * column[row];
}

export function dotProduct(left: Float64Array, right: Float64Array, length = left.length): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += left[at] * right[at];
  return sum;
}

export class LeastSquares {
  readonly columns: Float64Array[] = [];
  /** For each column, its products with those up to itself. */
  private readonly gram: Float64Array[] = [];
  /** The rows of the Cholesky factor. That of a column which is left out ends in 0. */
  private readonly factor: Float64Array[] = [];
  /** For each column and target, the target's part along what the column adds to those before. */
  private readonly parts: Float64Array[] = [];

  constructor(private readonly targets: readonly Float64Array[]) {}

  /** A coefficient's squared distance from its prior (by target, or else 0) counts by its column's penalty. */
  add(
    columns: readonly Float64Array[],
    penalties: readonly number[] = [],
    priors: readonly Float64Array[] = [],
  ): void {
    const { factor, parts, targets } = this;
    const known = this.columns.length;
    this.columns.push(...columns);
    const crossed = products(columns, targets, () => targets.length);
    products(columns, this.columns, (at) => known + at + 1).forEach((entries, at) => {
      const [row, last] = [entries.slice(), known + at];
      for (let j = 0; j < last; j++)
        row[j] = factor[j][j] && (row[j] - dotProduct(row, factor[j], j)) / factor[j][j];
      const square = row[last] + (penalties[at] ?? 0) - dotProduct(row, row, last);
      row[last] = square > DEPENDENT * row[last] ? Math.sqrt(square) : 0;
      if (priors[at]) addMultiple(crossed[at], priors[at], penalties[at]);
      for (let j = 0; j < last; j++) addMultiple(crossed[at], parts[j], -row[j]);
      parts.push(crossed[at].map((part) => row[last] && part / row[last]));
      factor.push(row);
      this.gram.push(entries);
    });
  }

  /** The product of two columns. */
  product(left: number, right: number): number {
    return this.gram[Math.max(left, right)][Math.min(left, right)];
  }

  /** About the sum of a target's squared residuals: the penalties are not taken out. */
  residualSquares(target: number): number {
    const squares = dotProduct(this.targets[target], this.targets[target]);
    return this.parts.reduce((left, part) => left - part[target] ** 2, squares);
  }

  /** For each column, its coefficient for each target. */
  solve(): Float64Array[] {
    const { factor } = this;
    const coefficients = this.parts.map((part) => part.slice());
    for (let i = factor.length - 1; i >= 0; i--) {
      const pivot = factor[i][i];
      coefficients[i] = coefficients[i].map((part) => pivot && part / pivot);
      for (let j = 0; j < i; j++) addMultiple(coefficients[j], coefficients[i], -factor[i][j]);
    }
    return coefficients;
  }
}
