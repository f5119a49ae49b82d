// Antithetic exact paths: Maginnis, West and Dullerud, "Exact variance-reduced simulation of
// lattice continuous-time Markov chains with applications in reaction networks" (2019).
// 1. Drive each reaction by a unit-rate Poisson process, as the modified next reaction method does.
// 2. Build that process block by block: draw a block's count by inversion, and split it in halves
//    by binomial inversion, `depth` times. Within the last halves the jumps are uniform.
// 3. Where the first path inverts u, the second inverts 1 - u.
import { poissonQuantile } from "../../../numerics/distributions/poisson.js";
import { philox, type RandomStream } from "../../../numerics/random/stream.js";
import { steppedBy } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { ModifiedNextReaction } from "../../exact/modified-next-reaction/javascript.js";
import type { AntitheticKernel } from "./definition.js";

/** The quantile of the number of heads in `tosses` fair tosses. */
function headsQuantile(uniform: number, tosses: number): number {
  let term = 0.5 ** tosses;
  let heads = 0;
  for (let left = uniform - term; left > 0 && heads < tosses; left -= term) {
    term *= (tosses - heads) / ++heads;
  }
  return heads;
}

const counter = new Int32Array(4);

class MirroredProcess {
  /** The counts of the block's tree: the whole at 1, and the halves of i at 2i and 2i + 1. */
  private readonly counts: Int32Array;
  private readonly leaves: number;
  private block = 0;
  private leaf = 0;
  /** The jumps to come in this leaf, and its length from here on. */
  private left = 0;
  private room = 0;

  constructor(
    private readonly shape: AntitheticKernel["blocks"][number],
    private readonly label: { key: Int32Array; reaction: number; isMirror: boolean },
  ) {
    this.leaves = 2 ** shape.depth;
    this.counts = new Int32Array(2 * this.leaves);
  }

  reset(): void {
    this.block = this.left = this.room = 0;
    this.leaf = this.leaves;
  }

  /** The internal time to the next jump. */
  nextGap(random: RandomStream): number {
    let gap = 0;
    while (this.left === 0) {
      if (this.leaf === this.leaves) this.drawBlock();
      gap += this.room;
      this.room = this.shape.length / this.leaves;
      this.left = this.counts[this.leaves + this.leaf++];
    }
    // The earliest of `left` uniform points.
    const step = -this.room * Math.expm1(-random.exponential() / this.left--);
    this.room -= step;
    return gap + step;
  }

  private drawBlock(): void {
    const { counts } = this;
    counts[1] = poissonQuantile(this.sharedUniform(0), this.shape.length);
    for (let node = 1; node < this.leaves; node++) {
      counts[2 * node] = headsQuantile(this.sharedUniform(node), counts[node]);
      counts[2 * node + 1] = counts[node] - counts[2 * node];
    }
    this.block++;
    this.leaf = 0;
  }

  /** A uniform that is keyed by its place in the process, not by order of use, since the two paths reach a block at different times. */
  private sharedUniform(node: number): number {
    const { key, reaction, isMirror } = this.label;
    counter[0] = this.block;
    counter[1] = this.block / 2 ** 32;
    counter[2] = reaction;
    counter[3] = node;
    philox(counter, key[0], key[1]);
    const uniform = ((counter[0] >>> 0) * 2 ** 20 + (counter[1] >>> 12) + 0.5) * 2 ** -52;
    return isMirror ? 1 - uniform : uniform;
  }
}

class AntitheticPair extends ModifiedNextReaction {
  private readonly key = new Int32Array(2);
  private readonly processes: MirroredProcess[];

  constructor(replicate: Replicate, { blocks }: AntitheticKernel) {
    super(replicate);
    this.processes = [false, true].flatMap((isMirror) =>
      blocks.map(
        (shape, reaction) => new MirroredProcess(shape, { key: this.key, reaction, isMirror }),
      ),
    );
  }

  override start(): void {
    this.key.set([this.replicate.random.word(), this.replicate.random.word()]);
    for (const process of this.processes) process.reset();
    super.start();
  }

  protected override nextHazard = (reaction: number): number =>
    this.processes[reaction].nextGap(this.replicate.random);
}

export const antithetic = steppedBy<"antithetic">(AntitheticPair);
