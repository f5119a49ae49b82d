// The inner loop of the rejection method: it draws candidates from the groups and fires those of mass
// action, until a bound has to change. It makes no call, so its arrays and the generator's state stay
// in registers. `RandomStream` and `PowerGroups.pick` are therefore written out in it.
import { COARSE_CELLS } from "../../../numerics/random/stream.js";
import { ZIGGURAT_EDGES } from "../../../numerics/random/ziggurat.js";
import { CAPS, type PowerGroups } from "../../../backends/javascript/exact/power-groups.js";
import {
  Entry,
  EntryBit,
  productTableOf,
} from "../../../backends/javascript/exact/product-table.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";

/** A rate this far below its cap may have a stale bound. */
const LOOSE = 0.5;

/** Why `run` has returned. */
export const enum Halt {
  /** The iterations are up, or a wait took a hard draw. */
  paused,
  landed,
  /** The reaction has fired, and taken a count past its upper bound. */
  excess,
  /** The reaction was rejected, and its rate lies far below its cap. */
  loose,
  /** The reaction is a candidate at `height` that the table cannot decide or fire. */
  general,
}

export class Candidates {
  /** The iterations that `run` may still take. It must be above 0. */
  left = 0;
  reaction = 0;
  /** The product table's, with this path's constants. */
  readonly entries: Int32Array;
  /** The same memory. A reaction's constant is the first double of its entry. */
  private readonly doubles: Float64Array;
  /** The integral of the total cap that is left until the next candidate, and the last height. */
  private readonly kept = new Float64Array(2);
  private readonly groups: PowerGroups;
  private readonly upperCounts: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly values: Float64Array,
    bounds: { groups: PowerGroups; upperCounts: Float64Array },
  ) {
    this.groups = bounds.groups;
    this.upperCounts = bounds.upperCounts;
    this.entries = replicate.program.once(productTableOf).entries.slice();
    this.doubles = new Float64Array(this.entries.buffer);
  }

  get height(): number {
    return this.kept[1];
  }

  drawHazard(): void {
    this.kept[0] = this.replicate.random.exponential();
  }

  setConstants(constants: Float64Array): void {
    for (let reaction = 0; reaction < constants.length; reaction++)
      this.doubles[(Entry.words >> 1) * reaction] = constants[reaction];
  }

  productAt(reaction: number, counts: Float64Array): number {
    const { entries } = this;
    const at = Entry.words * reaction;
    const word = entries[at + Entry.second];
    const second = counts[word >> EntryBit.shift] - (word & EntryBit.taken);
    return this.doubles[at >> 1] * counts[entries[at + Entry.first]] * second;
  }

  run(until: number): Halt {
    const { clock, random, program } = this.replicate;
    const { entries, doubles, values, upperCounts, kept } = this;
    const { weights, sizes, members, top, bottom, total } = this.groups;
    const { starts, items, amounts } = program.changes;
    const { state } = random;
    const edges = ZIGGURAT_EDGES;
    const caps = CAPS;
    const coarse = COARSE_CELLS | 0;
    const loose = +LOOSE;
    const cell = total * 2 ** -52;
    // The loop counts in integrals of the total cap, and so divides by that only once.
    const span = clock.until(until);
    const reach = total * span;
    let hazard = kept[0];
    let next = hazard;
    let passed = 0;
    let height = 0;
    let s0 = state[0];
    let s1 = state[1];
    let s2 = state[2];
    let s3 = state[3];
    let left = this.left | 0;
    let steps = 0;
    let reaction = 0;
    let hard = 0;
    let isHard = false;
    let halt = Halt.paused;
    while (left > 0 && !isHard) {
      if (!(next <= reach)) {
        halt = Halt.landed;
        break;
      }
      left = (left - 1) | 0;
      passed = next;

      let sum = (s0 + s3) | 0;
      const high = (((sum << 7) | (sum >>> 25)) + s0) >>> 6;
      sum = s1 << 9;
      s3 ^= s1;
      s1 ^= s2 ^= s0;
      s0 ^= s3;
      s2 ^= sum;
      s3 = (s3 << 11) | (s3 >>> 21);
      sum = (s0 + s3) | 0;
      const low = (((sum << 7) | (sum >>> 25)) + s0) >>> 6;
      sum = s1 << 9;
      s3 ^= s1;
      s1 ^= s2 ^= s0;
      s0 ^= s3;
      s2 ^= sum;
      s3 = (s3 << 11) | (s3 >>> 21);
      sum = (s0 + s3) | 0;
      hard = (((sum << 7) | (sum >>> 25)) + s0) | 0;
      sum = s1 << 9;
      s3 ^= s1;
      s1 ^= s2 ^= s0;
      s0 ^= s3;
      s2 ^= sum;
      s3 = (s3 << 11) | (s3 >>> 21);
      hazard = ((hard >>> 8) + 0.5) * 2 ** -24 * edges[hard & 255];
      isHard = !(hazard < edges[(hard & 255) + 1] && hard >>> 8 >= coarse);
      next += hazard;

      let point = (high * 2 ** 26 + low + 0.5) * cell;
      let level = top;
      while (level >= bottom && point >= weights[level]) point -= weights[level--];
      if (level < bottom) continue;
      const cap = caps[level];
      const place = (point / cap) | 0;
      if (place >= sizes[level]) continue;
      height = Math.abs(point - place * cap);
      reaction = members[level][place];

      const at = Math.imul(reaction, Entry.words);
      const word = entries[at | Entry.second];
      if ((word & (EntryBit.general | EntryBit.eventful)) !== 0) {
        halt = Halt.general;
        break;
      }
      const second = values[word >> EntryBit.shift] - (word & EntryBit.taken);
      const rate = doubles[at >> 1] * values[entries[at | Entry.first]] * second;
      if (!(height < rate)) {
        if (!(rate < loose * cap)) continue;
        halt = Halt.loose;
        break;
      }
      steps = (steps + 1) | 0;
      const a = entries[at | Entry.changes];
      const b = entries[at | (Entry.changes + 1)];
      const c = entries[at | (Entry.changes + 2)];
      let excess = +((values[a >> 8] += (a << 24) >> 24) > upperCounts[a >> 8]);
      excess |= +((values[b >> 8] += (b << 24) >> 24) > upperCounts[b >> 8]);
      excess |= +((values[c >> 8] += (c << 24) >> 24) > upperCounts[c >> 8]);
      const further = entries[at | Entry.further];
      if (further >= 0) {
        for (let change = further; change < starts[reaction + 1]; change++)
          excess |= +((values[items[change]] += amounts[change]) > upperCounts[items[change]]);
      }
      if (excess !== 0) {
        halt = Halt.excess;
        break;
      }
    }
    state[0] = s0;
    state[1] = s1;
    state[2] = s2;
    state[3] = s3;
    this.left = left;
    this.reaction = reaction;
    kept[1] = height;
    clock.steps += steps;
    if (halt === Halt.landed) {
      kept[0] = Math.max(next - reach, Number.MIN_VALUE);
      clock.land(until);
    } else {
      kept[0] = isHard ? random.finishExponential(hard & 255, hard >>> 8) : hazard;
      clock.tick(Math.min(passed / total, span));
    }
    return halt;
  }
}
