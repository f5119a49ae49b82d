// The direct method written out for one small network, with counts, propensities and the
// generator in local variables. It draws the same numbers as the general form.
import { overflowingRates } from "../../methods/failures.js";
import { type Expression, nodesOf } from "../../model/expression.js";
import { COARSE_CELLS, type RandomStream } from "../../numerics/random.js";
import { ZIGGURAT_EDGES } from "../../numerics/ziggurat.js";
import { Block, instantiate, printNumber } from "../javascript.js";
import type { Stepper, Stretch } from "../method.js";
import { Path, type Unit } from "../path.js";
import type { Program } from "../program.js";

const MOST_REACTIONS = 64;

/** Engines do not optimise a loop whose branches compute many more nodes than this. */
const MOST_NODES = 3000;

/** The places in the array through which a loop takes and gives its doubles. */
const [HAZARD, SPAN, ELAPSED, OUTCOME] = [0, 1, 2, 3];

const [TURNS_UP, LANDED, BAD_RATE] = [0, 1, 2];

/** Gives the number of firings. */
type Loop = (
  values: Float64Array,
  random: RandomStream,
  port: Float64Array,
  turns: number,
) => number;

function dependentsOf({ network, readers }: Program, reaction: number): number[] {
  const lists = network.reactions[reaction].changes.map(({ species }) => [
    ...readers.items.subarray(readers.starts[species], readers.starts[species + 1]),
  ]);
  return [...new Set(lists.flat())];
}

function isUnrollable(program: Program): boolean {
  const { propensities } = program.dynamics;
  if (propensities.length === 0 || propensities.length > MOST_REACTIONS) return false;
  if (program.traits.some((traits) => traits !== 0)) return false;
  const branches = propensities.map((_, reaction) =>
    nodesOf(dependentsOf(program, reaction).map((reader) => propensities[reader])),
  );
  return branches.flat().length <= MOST_NODES;
}

export function canUnroll(program: Program): boolean {
  return program.once(isUnrollable);
}

/** `RandomStream.word`, into a signed word. */
function drawWord(name: string): string {
  return `sum = (s0 + s3) | 0;
    const ${name} = (((sum << 7) | (sum >>> 25)) + s0) | 0;
    sum = s1 << 9; s2 ^= s0; s3 ^= s1; s1 ^= s2; s0 ^= s3; s2 ^= sum; s3 = (s3 << 11) | (s3 >>> 21);`;
}

const LOAD_GENERATOR = "s0 = state[0]; s1 = state[1]; s2 = state[2]; s3 = state[3];";
const STORE_GENERATOR = "state[0] = s0; state[1] = s1; state[2] = s2; state[3] = s3;";

function compileLoop(program: Program): Loop {
  const { network, layout } = program;
  const { propensities } = program.dynamics;
  const all = propensities.map((_, reaction) => reaction);
  const changed = new Set(program.changes.items);
  const places = new Set(changed);
  const read = (node: Expression): string | undefined => {
    const place = layout.placeOf(node);
    if (place === undefined) return undefined;
    places.add(place);
    return `v${place}`;
  };
  const compute = (reactions: number[]): string => {
    const block = new Block(read);
    for (const reaction of reactions) block.assign(`a${reaction}`, propensities[reaction]);
    return block.text;
  };
  const branches = network.reactions.map(({ changes }, reaction) => {
    const dependents = dependentsOf(program, reaction);
    return `${reaction + 1 < all.length ? `if (target < c${reaction})` : ""} {
      ${changes.map(({ species, amount }) => `v${species} += ${printNumber(amount)};`).join(" ")}
      ${compute(dependents)}
      if (${dependents.map((reader) => `a${reader} < 0`).join(" || ") || "false"}) { outcome = ${BAD_RATE}; break; }
    }`;
  });
  const firstRates = compute(all);
  const total = `c${all.length - 1}`;

  return instantiate(
    `return (values, random, port, turns) => {
      const { state } = random;
      const span = port[${SPAN}];
      let hazard = port[${HAZARD}], elapsed = 0, steps = 0, outcome = ${TURNS_UP};
      let sum = 0, s0 = 0, s1 = 0, s2 = 0, s3 = 0;
      ${LOAD_GENERATOR}
      ${[...places].map((place) => `let v${place} = values[${place}];`).join(" ")}
      let ${all.map((reaction) => `a${reaction} = 0`).join(", ")};
      { ${firstRates} }
      for (;;) {
        ${all.map((at) => `const c${at} = ${at > 0 ? `c${at - 1} + ` : ""}a${at};`).join(" ")}
        if (!(${total} < Infinity)) { outcome = ${BAD_RATE}; break; }
        if (steps >= turns) break;
        const next = elapsed + hazard / Math.abs(${total});
        if (next > span) {
          hazard = Math.max(hazard - ${total} * (span - elapsed), Number.MIN_VALUE);
          outcome = ${LANDED};
          break;
        }
        elapsed = next;
        steps++;
        ${drawWord("high")}
        ${drawWord("low")}
        ${drawWord("word")}
        const target = ((high >>> 6) * ${2 ** 26} + (low >>> 6) + 0.5) * ${2 ** -52} * ${total};
        const layer = word & 255, cell = word >>> 8;
        hazard = (cell + 0.5) * ${2 ** -24} * edges[layer];
        if (!(hazard < edges[layer + 1] && cell >= ${COARSE_CELLS})) {
          ${STORE_GENERATOR}
          hazard = +random.finishExponential(layer, cell);
          ${LOAD_GENERATOR}
        }
        ${branches.join(" else ")}
      }
      ${STORE_GENERATOR}
      ${[...changed].map((place) => `values[${place}] = v${place};`).join(" ")}
      port[${HAZARD}] = hazard; port[${ELAPSED}] = elapsed; port[${OUTCOME}] = outcome;
      return steps;
    };`,
    { edges: ZIGGURAT_EDGES },
  );
}

export class UnrolledDirect implements Stepper {
  readonly paths: [Path];
  private readonly loop: Loop;
  private readonly port = new Float64Array(4);

  constructor(private readonly unit: Unit) {
    this.paths = [new Path(unit, { exact: true })];
    this.loop = unit.program.once(compileLoop);
  }

  start(): void {
    this.port[HAZARD] = this.unit.random.exponential();
  }

  advance({ until, turns }: Stretch): void {
    const { clock, random } = this.unit;
    const { port } = this;
    const path = this.paths[0];
    port[SPAN] = clock.until(until);
    clock.steps += this.loop(path.values, random, port, turns);
    if (port[OUTCOME] === LANDED) return clock.land(until);
    clock.tick(port[ELAPSED]);
    if (port[OUTCOME] === TURNS_UP) return;
    path.updateRates();
    throw overflowingRates(clock.time);
  }
}
