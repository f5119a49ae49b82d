// The linear solver of the implicit ODE steps.
import type { SparseMatrix } from "../ode/system.js";

/**
 * Solves (I - scale × J) x = b, as implicit steps must, by LU with threshold pivoting. It works in
 * a full array but skips zeros, and takes the busiest unknowns last so that most zeros survive.
 */
export class ShiftedLu {
  private readonly matrix: Float64Array;
  /** The unknowns in the order of elimination, and each one's place in it. */
  private readonly order: Int32Array;
  private readonly ranks: Int32Array;
  /** The row of `matrix` that is the pivot at each place. */
  private readonly pivots: Int32Array;
  /** The columns in which each pivot row is not 0: those of L from `starts`, of U from `splits`. */
  private readonly columns: number[] = [];
  private readonly starts: Int32Array;
  private readonly splits: Int32Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly size: number,
    { rows, columns }: SparseMatrix,
  ) {
    const degrees = new Int32Array(size);
    for (const indices of [rows, columns]) for (const index of indices) degrees[index]++;
    this.order = degrees.map((_, index) => index).sort((a, b) => degrees[a] - degrees[b]);
    this.ranks = new Int32Array(size);
    this.order.forEach((index, rank) => (this.ranks[index] = rank));
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
    this.starts = new Int32Array(size + 1);
    this.splits = new Int32Array(size);
    this.scratch = new Float64Array(size);
  }

  /** False if the matrix is singular. */
  factor({ rows, columns, entries }: SparseMatrix, scale: number): boolean {
    const { matrix, size, ranks } = this;
    matrix.fill(0);
    for (let at = 0; at < size; at++) {
      matrix[at * size + at] = 1;
      this.pivots[at] = at;
    }
    for (let at = 0; at < entries.length; at++) {
      matrix[ranks[rows[at]] * size + ranks[columns[at]]] -= scale * entries[at];
    }
    this.columns.length = 0;
    for (let place = 0; place < size; place++) {
      if (!this.choosePivot(place)) return false;
      this.listColumns(place);
      this.eliminate(place);
    }
    return true;
  }

  /** Turns b into x. */
  solve(vector: Float64Array): void {
    const { matrix, size, order, pivots, columns, starts, splits, scratch } = this;
    for (let place = 0; place < size; place++) {
      const row = pivots[place] * size;
      let sum = vector[order[pivots[place]]];
      for (let at = starts[place]; at < splits[place]; at++) {
        sum -= matrix[row + columns[at]] * scratch[columns[at]];
      }
      scratch[place] = sum;
    }
    for (let place = size - 1; place >= 0; place--) {
      const row = pivots[place] * size;
      let sum = scratch[place];
      for (let at = splits[place]; at < starts[place + 1]; at++) {
        sum -= matrix[row + columns[at]] * scratch[columns[at]];
      }
      vector[order[place]] = scratch[place] = sum / matrix[row + place];
    }
  }

  private choosePivot(place: number): boolean {
    const { matrix, size, pivots } = this;
    let best = place;
    // Keeping the diagonal keeps the zeros, and is safe while it is not far the smaller.
    let largest = 10 * Math.abs(matrix[pivots[place] * size + place]);
    for (let other = place + 1; other < size; other++) {
      const magnitude = Math.abs(matrix[pivots[other] * size + place]);
      if (magnitude > largest) [best, largest] = [other, magnitude];
    }
    [pivots[place], pivots[best]] = [pivots[best], pivots[place]];
    return largest > 0 && largest < Infinity;
  }

  private listColumns(place: number): void {
    const row = this.pivots[place] * this.size;
    for (let column = 0; column < this.size; column++) {
      if (column === place) this.splits[place] = this.columns.length;
      else if (this.matrix[row + column] !== 0) this.columns.push(column);
    }
    this.starts[place + 1] = this.columns.length;
  }

  private eliminate(place: number): void {
    const { matrix, size, pivots, columns } = this;
    const pivotRow = pivots[place] * size;
    for (let other = place + 1; other < size; other++) {
      const row = pivots[other] * size;
      if (matrix[row + place] === 0) continue;
      const multiple = (matrix[row + place] /= matrix[pivotRow + place]);
      for (let at = this.splits[place]; at < columns.length; at++) {
        matrix[row + columns[at]] -= multiple * matrix[pivotRow + columns[at]];
      }
    }
  }
}
