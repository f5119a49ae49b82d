// The inner loop of the rejection method: it draws candidates from the groups and fires those of mass
// action, until a bound has to change. It is the same for every network. It is kept as text so that
// a long run can have a copy of its own, in which the engine takes the arrays for constants.
import { ZIGGURAT_EDGES } from "../../../numerics/random/ziggurat.js";
import { instantiate, instantiateLoop } from "../../../compiler/float64/printer.js";
import {
  drawWord,
  exponentialOf,
  finishExponential,
  isEasyDraw,
  LOAD_RANDOM,
  STORE_RANDOM,
  uniformCells,
} from "../../../backends/javascript/random-code.js";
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

/** The places in the array through which the loop takes and gives its doubles. */
const enum Kept {
  /** The integral of the total cap that is left until the next candidate. */
  hazard,
  /** The integrals of the total cap up to the window's end, and up to the last candidate. */
  reach,
  passed,
  height,
  size,
}

function printChange(word: number): string {
  return `change = entries[at | ${word}];
    count = values[change >> 8] += ((change << 24) >> 24) & mask;
    if (count > upperCounts[change >> 8]) halt = ${Halt.excess};`;
}

/** It holds `PowerGroups.pick` and `productAt`. A rejected candidate adds zeros, which saves a branch. */
const LOOP = `
  const { top, bottom, total } = groups;
  const cell = total * ${2 ** -52}, reach = kept[${Kept.reach}];
  let hazard = kept[${Kept.hazard}], next = hazard, passed = 0, height = 0;
  let left = own.left | 0, steps = 0, reaction = 0, halt = ${Halt.paused};
  ${LOAD_RANDOM}
  let word = 0, isHard = false;
  do {
    if (!(next <= reach)) { halt = ${Halt.landed}; hazard = next - reach; break; }
    left = (left - 1) | 0;
    passed = next;
    ${drawWord("high")}
    ${drawWord("low")}
    ${drawWord("third")}
    hazard = ${exponentialOf("third")};
    next += hazard;
    if (!(${isEasyDraw("third", "hazard")})) { word = third; isHard = true; }

    let point = ${uniformCells("high", "low")} * cell, level = top | 0;
    while (level >= bottom && point >= weights[level]) { point -= weights[level]; level = (level - 1) | 0; }
    if (level < bottom) continue;
    const cap = caps[level], place = (point / cap) | 0;
    if (place >= sizes[level]) continue;
    height = Math.abs(point - place * cap);
    reaction = members[level][place];

    const at = Math.imul(reaction, ${Entry.words}), bits = entries[at | ${Entry.second}];
    if ((bits & ${EntryBit.general | EntryBit.eventful}) !== 0) { halt = ${Halt.general}; break; }
    const second = values[bits >> ${EntryBit.shift}] - (bits & ${EntryBit.taken});
    const rate = doubles[at >> 1] * values[entries[at | ${Entry.first}]] * second;
    const fires = +(height < rate), mask = (0 - fires) | 0;
    if (+(rate < ${LOOSE} * cap) > fires) { halt = ${Halt.loose}; break; }
    steps = (steps + fires) | 0;
    let change = 0, count = 0;
    ${[0, 1, 2].map((word) => printChange(Entry.changes + word)).join("\n")}
    const further = entries[at | ${Entry.further}];
    if (further >= 0 && fires === 1) {
      for (let at = further; at < starts[reaction + 1]; at++)
        if ((values[items[at]] += amounts[at]) > upperCounts[items[at]]) halt = ${Halt.excess};
    }
  } while (halt === ${Halt.paused} && left > 0 && !isHard);
  ${STORE_RANDOM}
  own.left = left; own.reaction = reaction; clock.steps += steps;
  kept[${Kept.hazard}] = isHard ? ${finishExponential("word")} : hazard;
  kept[${Kept.passed}] = passed; kept[${Kept.height}] = height;
  return halt;`;

type Bindings = Record<string, unknown>;

/** A copy is about a fifth faster than the shared loop, and takes this many candidates to pay for. */
const CANDIDATES_BEFORE_COPY = 2 ** 21;

let shared: ((own: Candidates, bindings: Bindings) => Halt) | undefined;

/** Engines make no constants for a function whose text they have seen, so each copy is numbered. */
let copies = 0;

export class Candidates {
  /** The iterations that `run` may still take. It must be above 0. */
  left = 0;
  reaction = 0;
  /** The product table's, with this path's constants. */
  readonly entries: Int32Array;
  /** The same memory. A reaction's constant is the first double of its entry. */
  private readonly doubles: Float64Array;
  private readonly kept = new Float64Array(Kept.size);
  private readonly groups: PowerGroups;
  private readonly bindings: Bindings;
  private loop: (own: Candidates, bindings: Bindings) => Halt;
  private untilCopy = CANDIDATES_BEFORE_COPY;

  constructor(
    private readonly replicate: Replicate,
    values: Float64Array,
    { groups, upperCounts }: { groups: PowerGroups; upperCounts: Float64Array },
  ) {
    const { program, random, clock } = replicate;
    const { weights, sizes, members } = groups;
    this.groups = groups;
    this.entries = program.once(productTableOf).entries.slice();
    this.doubles = new Float64Array(this.entries.buffer);
    const { entries, doubles, kept } = this;
    const { starts, items, amounts } = program.changes;
    this.bindings = {
      ...{ entries, doubles, kept, values, upperCounts, starts, items, amounts },
      ...{ groups, weights, sizes, members, caps: CAPS },
      ...{ clock, random, state: random.state, edges: ZIGGURAT_EDGES },
    };
    const names = Object.keys(this.bindings).join(", ");
    this.loop = shared ??= instantiate<typeof this.loop>(
      `return (own, { ${names} }) => {${LOOP}};`,
    );
  }

  get height(): number {
    return this.kept[Kept.height];
  }

  drawHazard(): void {
    this.kept[Kept.hazard] = this.replicate.random.exponential();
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
    const { clock } = this.replicate;
    const { kept } = this;
    const { total } = this.groups;
    const span = clock.until(until);
    kept[Kept.reach] = total * span;
    const { left } = this;
    const halt = this.loop(this, this.bindings);
    if (this.loop === shared && (this.untilCopy -= left - this.left) < 0)
      this.loop = instantiateLoop("own", `${LOOP} // ${copies++}`, this.bindings);
    if (halt === Halt.landed) clock.land(until);
    else clock.tick(Math.min(kept[Kept.passed] / total, span));
    return halt;
  }
}
