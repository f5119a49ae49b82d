// Means and central moments that merge exactly, in whatever batches they were computed.

/**
 * The central moments of a run of replicates, for every entry (one observable at one time).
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

export function emptyMoments(first: number, entries: number, kurtosis: boolean): Moments {
  const higher = kurtosis ? entries : 0;
  const values = new Float64Array(2 * entries + 2 * higher);
  return {
    first,
    count: 0,
    mean: values.subarray(0, entries),
    squares: values.subarray(entries, 2 * entries),
    cubes: values.subarray(2 * entries, 2 * entries + higher),
    fourths: values.subarray(2 * entries + higher),
  };
}

/** Adds `right` to `left`, in place, by the pairwise formulas of Chan and of Pébay (2008). */
function absorb(left: Moments, right: Moments): void {
  const count = left.count + right.count;
  const rightShare = right.count / count;
  const weight = left.count * rightShare;
  if (left.cubes.length > 0) absorbHigher(left, right);
  const { mean, squares } = left;
  for (let entry = 0; entry < mean.length; entry++) {
    const gap = right.mean[entry] - mean[entry];
    mean[entry] += gap * rightShare;
    squares[entry] += right.squares[entry] + gap * gap * weight;
  }
  left.count = count;
}

function absorbHigher(left: Moments, right: Moments): void {
  const count = left.count + right.count;
  const p = left.count / count;
  const q = right.count / count;
  for (let entry = 0; entry < left.mean.length; entry++) {
    const gap = right.mean[entry] - left.mean[entry];
    const spread = gap * gap * count * p * q;
    left.fourths[entry] +=
      right.fourths[entry] +
      spread * gap * gap * (p * p - p * q + q * q) +
      6 * gap * gap * (p * p * right.squares[entry] + q * q * left.squares[entry]) +
      4 * gap * (p * right.cubes[entry] - q * left.cubes[entry]);
    left.cubes[entry] +=
      right.cubes[entry] +
      spread * gap * (p - q) +
      3 * gap * (p * right.squares[entry] - q * left.squares[entry]);
  }
}

const BLOCK = 8;

/** More entries than this are merged as they come, to save memory. */
const MOST_BLOCK_ENTRIES = 2 ** 17;

/** The subtree of eight replicates in one pass. It rounds exactly as `absorb` does, pair by pair. */
function mergeBlock(rows: readonly Float64Array[], node: Moments): void {
  const [a, b, c, d, e, f, g, h] = rows;
  const { mean, squares } = node;
  for (let entry = 0; entry < mean.length; entry++) {
    const ab = b[entry] - a[entry];
    const cd = d[entry] - c[entry];
    const ef = f[entry] - e[entry];
    const gh = h[entry] - g[entry];
    const firstPair = a[entry] + ab * 0.5;
    const thirdPair = e[entry] + ef * 0.5;
    const leftGap = c[entry] + cd * 0.5 - firstPair;
    const rightGap = g[entry] + gh * 0.5 - thirdPair;
    const leftMean = firstPair + leftGap * 0.5;
    const gap = thirdPair + rightGap * 0.5 - leftMean;
    const leftSquares = ab * ab * 0.5 + (cd * cd * 0.5 + leftGap * leftGap);
    const rightSquares = ef * ef * 0.5 + (gh * gh * 0.5 + rightGap * rightGap);
    mean[entry] = leftMean + gap * 0.5;
    squares[entry] = leftSquares + (rightSquares + gap * gap * 2);
  }
  node.count = BLOCK;
}

function areSiblings(left: Moments, right: Moments): boolean {
  return (
    left.count === right.count &&
    left.first + left.count === right.first &&
    left.first % (2 * left.count) === 0
  );
}

/**
 * Moments merged along a fixed binary tree over the replicate indices. Rounding then depends on which
 * replicates were run, never on how they were split up, and n replicates take about log n nodes.
 */
export class MomentTree {
  private readonly roots: Moments[] = [];
  private readonly spare: Moments[] = [];
  /** The values of replicates that wait to be merged as one subtree, and the index of the first. */
  private readonly block: Float64Array[] = [];
  private blockFirst = 0;
  private waiting = 0;

  /** The roots of the finished subtrees, in replicate order. */
  get nodes(): Moments[] {
    this.flush();
    return this.roots;
  }

  /** A node to fill in and add. It may hold the numbers of one that has been merged away. */
  blank(first: number, entries: number, kurtosis: boolean): Moments {
    const node = this.spare.pop() ?? emptyMoments(first, entries, kurtosis);
    node.first = first;
    return node;
  }

  /** Adds one replicate's value for each entry. */
  addReplicate(replicate: number, values: ArrayLike<number>, kurtosis: boolean): void {
    if (replicate !== this.blockFirst + this.waiting) this.flush();
    if (this.waiting === 0) {
      if (kurtosis || replicate % BLOCK !== 0 || values.length > MOST_BLOCK_ENTRIES)
        return this.addLeaf(replicate, values, kurtosis);
      this.blockFirst = replicate;
    }
    const row = (this.block[this.waiting] ??= new Float64Array(values.length));
    // For a few values, a call costs more than the copying.
    if (values.length > 32) row.set(values);
    else for (let entry = 0; entry < row.length; entry++) row[entry] = values[entry];
    if (++this.waiting < BLOCK) return;
    const node = this.blank(this.blockFirst, row.length, false);
    mergeBlock(this.block, node);
    this.waiting = 0;
    this.addNode(node);
  }

  /** Adds `count` replicates from `first` on, whose values lie one after another. */
  addReplicates(first: number, count: number, values: Float64Array, kurtosis: boolean): this {
    const entries = values.length / count;
    for (let at = 0; at < count; at++)
      this.addReplicate(first + at, values.subarray(at * entries, (at + 1) * entries), kurtosis);
    return this;
  }

  private flush(): void {
    const { waiting } = this;
    this.waiting = 0;
    for (let at = 0; at < waiting; at++) this.addLeaf(this.blockFirst + at, this.block[at], false);
  }

  private addLeaf(replicate: number, values: ArrayLike<number>, kurtosis: boolean): void {
    const leaf = this.blank(replicate, values.length, kurtosis);
    leaf.count = 1;
    leaf.mean.set(values);
    leaf.squares.fill(0);
    leaf.cubes.fill(0);
    leaf.fourths.fill(0);
    this.addNode(leaf);
  }

  /** Takes over `node`, which may come in any order but must overlap no other. */
  addNode(node: Moments): void {
    const nodes = this.roots;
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
    const nodes = this.roots;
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

/** The unbiased sample variance; NaN for one replicate. */
export function varianceOf(moments: Moments, entry: number): number {
  return moments.squares[entry] / (moments.count - 1);
}

/** 3 for a normal distribution; NaN where all replicates agree. */
export function kurtosisOf(moments: Moments, entry: number): number {
  return (moments.count * moments.fourths[entry]) / moments.squares[entry] ** 2;
}

/** Of the entry whose variance rests on the fewest replicates. */
export function largestKurtosis(moments: Moments): number {
  return moments.mean.reduce((most, _, at) => Math.max(most, kurtosisOf(moments, at) || 0), 0);
}
