/**
 * The central moments of a run of units, for every cell (one observable at one time).
 * `squares`, `cubes` and `fourths` are sums of powers of the deviation from the mean.
 */
export interface Moments {
  first: number;
  count: number;
  mean: Float64Array;
  squares: Float64Array;
  /** Empty unless the kurtosis is wanted; so is `fourths`. */
  cubes: Float64Array;
  fourths: Float64Array;
}

export function emptyMoments(first: number, cells: number, kurtosis: boolean): Moments {
  const higher = kurtosis ? cells : 0;
  const values = new Float64Array(2 * cells + 2 * higher);
  return {
    first,
    count: 0,
    mean: values.subarray(0, cells),
    squares: values.subarray(cells, 2 * cells),
    cubes: values.subarray(2 * cells, 2 * cells + higher),
    fourths: values.subarray(2 * cells + higher),
  };
}

/** Adds `right` to `left`, in place, by the pairwise formulas of Chan and of Pébay (2008). */
function absorb(left: Moments, right: Moments): void {
  const count = left.count + right.count;
  const rightShare = right.count / count;
  const weight = left.count * rightShare;
  if (left.cubes.length > 0) absorbHigher(left, right);
  const { mean, squares } = left;
  for (let cell = 0; cell < mean.length; cell++) {
    const gap = right.mean[cell] - mean[cell];
    mean[cell] += gap * rightShare;
    squares[cell] += right.squares[cell] + gap * gap * weight;
  }
  left.count = count;
}

function absorbHigher(left: Moments, right: Moments): void {
  const count = left.count + right.count;
  const p = left.count / count;
  const q = right.count / count;
  for (let cell = 0; cell < left.mean.length; cell++) {
    const gap = right.mean[cell] - left.mean[cell];
    const spread = gap * gap * count * p * q;
    left.fourths[cell] +=
      right.fourths[cell] +
      spread * gap * gap * (p * p - p * q + q * q) +
      6 * gap * gap * (p * p * right.squares[cell] + q * q * left.squares[cell]) +
      4 * gap * (p * right.cubes[cell] - q * left.cubes[cell]);
    left.cubes[cell] +=
      right.cubes[cell] +
      spread * gap * (p - q) +
      3 * gap * (p * right.squares[cell] - q * left.squares[cell]);
  }
}

function areSiblings(left: Moments, right: Moments): boolean {
  return (
    left.count === right.count &&
    left.first + left.count === right.first &&
    left.first % (2 * left.count) === 0
  );
}

/**
 * Moments merged along a fixed binary tree over the unit indices. Rounding then depends on which
 * units were run, never on how they were split up, and n units take about log n nodes.
 */
export class MomentTree {
  /** The roots of the finished subtrees, in unit order. */
  readonly nodes: Moments[] = [];
  private readonly spare: Moments[] = [];

  /** A node to fill in and add. It may hold the numbers of one that has been merged away. */
  blank(first: number, cells: number, kurtosis: boolean): Moments {
    const node = this.spare.pop() ?? emptyMoments(first, cells, kurtosis);
    node.first = first;
    return node;
  }

  /** Adds one unit's value for each cell. */
  addUnit(unit: number, values: ArrayLike<number>, kurtosis: boolean): void {
    const leaf = this.blank(unit, values.length, kurtosis);
    leaf.count = 1;
    leaf.mean.set(values);
    leaf.squares.fill(0);
    leaf.cubes.fill(0);
    leaf.fourths.fill(0);
    this.addNode(leaf);
  }

  /** Takes over `node`, which may come in any order but must overlap no other. */
  addNode(node: Moments): void {
    const { nodes } = this;
    let at = nodes.length;
    while (at > 0 && nodes[at - 1].first > node.first) at--;
    if (at === nodes.length) nodes.push(node);
    else nodes.splice(at, 0, node);
    for (;;) {
      if (at > 0 && areSiblings(nodes[at - 1], nodes[at])) at--;
      else if (at + 1 === nodes.length || !areSiblings(nodes[at], nodes[at + 1])) return;
      this.joinWithNext(at);
    }
  }

  private joinWithNext(at: number): void {
    const { nodes } = this;
    const right = nodes[at + 1];
    absorb(nodes[at], right);
    for (let later = at + 2; later < nodes.length; later++) nodes[later - 1] = nodes[later];
    nodes.pop();
    if (this.spare.length < MOST_SPARE_NODES) this.spare.push(right);
  }
}

const MOST_SPARE_NODES = 32;

/** The moments of all of `nodes` together, which must not be empty. They are left unchanged. */
export function pooled(nodes: readonly Moments[]): Moments {
  const [head] = nodes;
  const total = emptyMoments(head.first, head.mean.length, head.cubes.length > 0);
  for (const node of nodes) absorb(total, node);
  return total;
}

/** The unbiased sample variance; NaN for one unit. */
export function varianceOf(moments: Moments, cell: number): number {
  return moments.squares[cell] / (moments.count - 1);
}

/** 3 for a normal law; NaN where all units agree. */
export function kurtosisOf(moments: Moments, cell: number): number {
  return (moments.count * moments.fourths[cell]) / moments.squares[cell] ** 2;
}
