// The logarithmic direct method (Li and Petzold 2006). It is the direct method with another choice
// of the reaction: a bisection of the partial sums of the propensities.
import { directWith } from "../../../backends/javascript/exact/direct-loop.js";
import type { Selector } from "../../../backends/javascript/method.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import { overflowingRates } from "../../../model/failures.js";

/**
 * The partial sums are kept as a binary tree, in which node
 * n is the sum of nodes 2n and 2n + 1, so that an update is logarithmic too and nothing drifts.
 */
class SumTree implements Selector {
  total = 0;
  private readonly nodes: Float64Array;
  private readonly firstLeaf: number;

  constructor(
    private readonly path: Path,
    private readonly replicate: Replicate,
  ) {
    this.firstLeaf = Math.max(1, path.rates.length);
    this.nodes = new Float64Array(2 * this.firstLeaf);
  }

  refresh(): void {
    const { nodes, firstLeaf } = this;
    nodes.set(this.path.rates, firstLeaf);
    for (let node = firstLeaf - 1; node > 0; node--)
      nodes[node] = nodes[2 * node] + nodes[2 * node + 1];
    this.readTotal();
  }

  update(): void {
    const { nodes, firstLeaf } = this;
    const { rates, touched } = this.path;
    if (touched.length * Math.log2(firstLeaf) > firstLeaf) return this.refresh();
    for (let at = 0; at < touched.length; at++) {
      let node = firstLeaf + touched[at];
      nodes[node] = rates[touched[at]];
      while ((node >>= 1) > 0) nodes[node] = nodes[2 * node] + nodes[2 * node + 1];
    }
    this.readTotal();
  }

  choose(): number {
    const { nodes, firstLeaf } = this;
    let target = this.replicate.random.uniform() * this.total;
    let node = 1;
    while (node < firstLeaf) {
      node *= 2;
      if (target >= nodes[node] && nodes[node + 1] > 0) target -= nodes[node++];
    }
    return node - firstLeaf;
  }

  private readTotal(): void {
    this.total = this.nodes[1];
    if (this.total === Infinity) throw overflowingRates(this.replicate.clock.time);
  }
}

export const logarithmicDirect = directWith(SumTree);
