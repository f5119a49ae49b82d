// The direct method written out for one small network, with counts, propensities and the
// generator in local variables. It draws the same numbers as the general form.
import { fixedChanges } from "../../../model/effects.js";
import { overflowingRates } from "../../../model/failures.js";
import { type Expression, nodesOf, straightLine } from "../../../model/expression.js";
import { COARSE_CELLS, type RandomStream } from "../../../numerics/random/stream.js";
import { ZIGGURAT_EDGES } from "../../../numerics/random/ziggurat.js";
import {
  instantiate,
  printCode,
  printNumber,
} from "../../../backends/javascript/compile/printer.js";
import type { Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import type { Program } from "../../../backends/javascript/compile/program.js";

const MOST_REACTIONS = 64;

/** Engines do not optimise a loop whose branches compute many more nodes than this. */
const MOST_NODES = 3000;

/** Up to here, computing every rate again costs less than a branch that is often mispredicted. */
const MOST_NODES_WITHOUT_BRANCHES = 60;

/** The places in the array through which a loop takes and gives its doubles. */
const [HAZARD, SPAN, ELAPSED, OUTCOME] = [0, 1, 2, 3];

const [ITERATIONS_UP, LANDED, BAD_RATE, HARD_DRAW] = [0, 1, 2, 3];

/** Gives the number of firings. */
type Loop = (
  values: Float64Array,
  random: RandomStream,
  port: Float64Array,
  iterations: number,
) => number;

function dependentsOf({ dependents }: Program, reaction: number): number[] {
  return [...dependents.of(reaction)];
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

/** By reaction, and then by the species that any reaction changes. */
function denseChanges({ network, changes }: Program): Float64Array {
  const changed = [...new Set(changes.items)];
  return Float64Array.from(
    network.reactions.flatMap((reaction) =>
      changed.map(
        (each) => fixedChanges(reaction).find(({ species }) => species === each)?.amount ?? 0,
      ),
    ),
  );
}

/** The pieces of the loop that depend on the network. Place i of the values is the variable `vi`. */
function printNetwork(program: Program): Record<"load" | "sums" | "fire" | "store", string> {
  const { propensities } = program.dynamics;
  const all = propensities.map((_, reaction) => reaction);
  const changed = [...new Set(program.changes.items)];
  const places = new Set(changed);
  const read = (node: Expression): string | undefined => {
    const place = program.layout.placeOf(node);
    if (place === undefined) return undefined;
    places.add(place);
    return `v${place}`;
  };
  const compute = (reactions: number[]): string => {
    const code = straightLine(
      reactions.map((reaction) => propensities[reaction]),
      program.layout.isHoisted,
    );
    return printCode(code, read, (at) => `a${reactions[at]}`);
  };
  const branches = program.network.reactions.map((effect, reaction) => {
    const dependents = dependentsOf(program, reaction);
    const isNegative = dependents.map((reader) => `a${reader} < 0`).join(" || ") || "false";
    return `${reaction + 1 < all.length ? `if (target < c${reaction})` : ""} {
      ${fixedChanges(effect)
        .map(({ species, amount }) => `v${species} += ${printNumber(amount)};`)
        .join(" ")}
      ${compute(dependents)}
      if (${isNegative}) { outcome = ${BAD_RATE}; break; }
    }`;
  });
  const firstRates = compute(all);
  const byTable = `const row = ${changed.length} * (${["0", ...all.slice(0, -1).map((at) => `+(target >= c${at})`)].join(" + ")});
    ${changed.map((species, at) => `v${species} += amounts[row + ${at}];`).join(" ")}
    ${firstRates}
    if (${all.map((at) => `a${at} < 0`).join(" || ")}) { outcome = ${BAD_RATE}; break; }`;
  const isTiny = nodesOf(propensities).length + changed.length <= MOST_NODES_WITHOUT_BRANCHES;
  const sums = all.map((at) => `c${at} = ${at > 0 ? `c${at - 1} + ` : ""}a${at}`);
  return {
    load: `${[...places].map((place) => `let v${place} = values[${place}];`).join(" ")}
      let ${all.map((reaction) => `a${reaction} = 0`).join(", ")};
      { ${firstRates} }`,
    sums: `const ${sums.join(", ")}, total = c${all.length - 1};`,
    fire: isTiny ? byTable : branches.join(" else "),
    store: changed.map((place) => `values[${place}] = v${place};`).join(" "),
  };
}

/**
 * The inner loop makes no call, so its variables stay in registers; the outer one finishes the rare
 * hard draws. The first round is one firing long: where V8 enters compiled code in mid-loop, which
 * it may then do on every call, that round's numbers are boxed and it runs at half the speed.
 */
function compileLoop(program: Program): Loop {
  const { load, sums, fire, store } = printNetwork(program);
  return instantiate(
    `return (values, random, port, iterations) => {
      let done = 0;
      for (let round = 0; ; round++) {
        const { state } = random;
        const span = port[${SPAN}], most = (round === 0 ? 1 : iterations - done) | 0;
        let hazard = port[${HAZARD}], elapsed = port[${ELAPSED}], steps = 0, outcome = ${ITERATIONS_UP};
        let sum = 0, s0 = state[0], s1 = state[1], s2 = state[2], s3 = state[3], hard = 0;
        ${load}
        for (;;) {
          ${sums}
          if (!(total < Infinity)) { outcome = ${BAD_RATE}; break; }
          if (steps >= most) break;
          const next = elapsed + hazard / Math.abs(total);
          if (next > span) {
            hazard = Math.max(hazard - total * (span - elapsed), ${Number.MIN_VALUE});
            outcome = ${LANDED};
            break;
          }
          elapsed = next;
          steps = (steps + 1) | 0;
          ${drawWord("high")}
          ${drawWord("low")}
          ${drawWord("word")}
          const target = ((high >>> 6) * ${2 ** 26} + (low >>> 6) + 0.5) * ${2 ** -52} * total;
          const layer = word & 255, cell = word >>> 8;
          hazard = (cell + 0.5) * ${2 ** -24} * edges[layer];
          ${fire}
          if (hazard < edges[layer + 1] && cell >= ${COARSE_CELLS}) continue;
          hard = word;
          outcome = ${HARD_DRAW};
          break;
        }
        ${store}
        state[0] = s0; state[1] = s1; state[2] = s2; state[3] = s3;
        port[${HAZARD}] = hazard; port[${ELAPSED}] = elapsed; port[${OUTCOME}] = outcome;
        done += steps;
        if (outcome === ${HARD_DRAW}) port[${HAZARD}] = random.finishExponential(hard & 255, hard >>> 8);
        else if (outcome !== ${ITERATIONS_UP} || done >= iterations) return done;
      }
    };`,
    { edges: ZIGGURAT_EDGES, amounts: denseChanges(program) },
  );
}

export class UnrolledDirect implements Stepper {
  readonly paths: [Path];
  private readonly loop: Loop;
  private readonly port = new Float64Array(4);

  constructor(private readonly replicate: Replicate) {
    this.paths = [new Path(replicate, { exact: true })];
    this.loop = replicate.program.once(compileLoop);
  }

  start(): void {
    this.port[HAZARD] = this.replicate.random.exponential();
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { port } = this;
    const path = this.paths[0];
    port[SPAN] = clock.until(until);
    port[ELAPSED] = 0;
    clock.steps += this.loop(path.values, random, port, iterations);
    if (port[OUTCOME] === LANDED) return clock.land(until);
    clock.tick(port[ELAPSED]);
    if (port[OUTCOME] === ITERATIONS_UP) return;
    path.updateRates();
    throw overflowingRates(clock.time);
  }
}
