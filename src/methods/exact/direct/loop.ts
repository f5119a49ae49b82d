// The direct method written out for one small network, with counts, propensities and the
// generator in local variables. With plain reactions it draws the same numbers as the general form.
import { COARSE_CELLS } from "../../../numerics/random/stream.js";
import { ZIGGURAT_EDGES } from "../../../numerics/random/ziggurat.js";
import { instantiate } from "../../../backends/javascript/compile/printer.js";
import type { Program } from "../../../backends/javascript/compile/program.js";
import { Recent } from "../../../backends/javascript/threads/protocol.js";
import { type Loop, Outcome, Port } from "./loop-port.js";
import { exit, NetworkCode } from "./network-code.js";
import { canStepOdePart, printOdeStep } from "./ode-code.js";
import type { RememberedFunctions } from "./remembered.js";

const MOST_REACTIONS = 64;

/** Engines do not optimise a loop whose branches compute many more nodes than this. */
const MOST_NODES = 3000;

export interface UnrolledLoop {
  loop: Loop;
  remembered: RememberedFunctions;
  recordsInPassing: boolean;
  stepsOdePart: boolean;
}

/** `RandomStream.word`, into a signed word. */
function drawWord(name: string): string {
  return `sum = (s0 + s3) | 0;
    const ${name} = (((sum << 7) | (sum >>> 25)) + s0) | 0;
    sum = s1 << 9; s2 ^= s0; s3 ^= s1; s1 ^= s2; s0 ^= s3; s2 ^= sum; s3 = (s3 << 11) | (s3 >>> 21);`;
}

/** Records the outputs before `reach`. The next of them, or else the span's end, is at `pause`. */
function printOutputs(code: NetworkCode): string {
  const stride = code.program.network.observables.length;
  return `if (${code.hasExploded()}) ${exit(Outcome.badValue)}
    for (; output < lastOutput; output++) {
      const time = times[output];
      if (!(time - start < reach)) break;
      ${code.observe("time", `${stride} * output`)}
    }
    ${FIND_PAUSE}`;
}

const FIND_PAUSE = "pause = output < lastOutput ? Math.min(span, times[output] - start) : span;";

/** Moves `elapsed` to the next candidate, unless the span or a step of the ODE part ends first. */
function printWait(code: NetworkCode, stepsOdePart: boolean): string {
  const passing = `const reach = next > span ? span : next;
    ${code.canObserve ? printOutputs(code) : ""}
    if (next > span) { last = total; ${exit(Outcome.landed)} }`;
  if (!stepsOdePart) {
    return `const next = elapsed + hazard / Math.abs(total);
      if (next > pause) { ${passing} }
      elapsed = next;`;
  }
  return `let wait = hazard / Math.abs(total);
    const isCut = step > 0 && wait > step;
    if (isCut) wait = step;
    const next = elapsed + wait;
    if (isSolved) isSolved = false;
    else if (step > 0) {
      const length = next > span ? span - elapsed : wait;
      ${printOdeStep(code)}
    }
    if (next > pause) { ${passing} }
    elapsed = next;
    if (isCut) {
      hazard = Math.max(hazard - total * step, ${Number.MIN_VALUE});
      steps = (steps + 1) | 0;
      continue;
    }`;
}

/**
 * The inner loop makes no call, so its variables stay in registers; the outer one finishes the rare
 * hard draws. The first round is one firing long: where V8 enters compiled code in mid-loop, which
 * it may then do on every call, that round's numbers are boxed and it runs at half the speed.
 * A rare exit computes nothing, since V8 compiles the loop again when it first meets new arithmetic.
 * So the total rate at a landing is only noted, as `last`.
 */
function printLoop(code: NetworkCode, stepsOdePart: boolean): string {
  const wait = printWait(code, stepsOdePart);
  // The solver leaves the ODE part at `start`. No condition on it changes within the span.
  const fire = code.fire("step > 0 ? start + elapsed : start");
  const thins = code.program.varying.length > 0;
  return `return ({ values, random, port, exitTraits, outputs, wasTrue, table, box }, iterations) => {
    const { state } = random, { times, entries, target: lastOutput } = outputs;
    let done = 0;
    for (let round = 0; ; round++) {
      const start = port[${Port.start}], span = port[${Port.span}];
      const step = port[${Port.step}], stamp = port[${Port.stamp}];
      const most = (round === 0 ? 1 : iterations - done) | 0;
      let hazard = port[${Port.hazard}], elapsed = port[${Port.elapsed}], last = 0;
      let steps = 0, outcome = ${Outcome.iterationsUp}, reaction = 0, output = outputs.next | 0;
      let isSolved = round === 0 && port[${Port.missed}] > 0;
      let sum = 0, s0 = state[0], s1 = state[1], s2 = state[2], s3 = state[3], hard = 0;
      let ${FIND_PAUSE}
      ${code.load()}
      for (;;) {
        ${code.sums()}
        if (!(total < Infinity)) ${exit(Outcome.badValue)}
        if (steps >= most) break;
        ${wait}
        ${drawWord("high")}
        ${drawWord("low")}
        ${drawWord("word")}
        const target = ((high >>> 6) * ${2 ** 26} + (low >>> 6) + 0.5) * ${2 ** -52} * total;
        ${thins ? `if (target >= certain) ${exit(Outcome.doubtful)}` : ""}
        steps = (steps + 1) | 0;
        const layer = word & 255, cell = word >>> 8;
        hazard = (cell + 0.5) * ${2 ** -24} * edges[layer];
        ${fire}
        if (hazard < edges[layer + 1] && cell >= ${COARSE_CELLS}) continue;
        hard = word;
        ${exit(Outcome.hardDraw)}
      }
      ${code.store()}
      state[0] = s0; state[1] = s1; state[2] = s2; state[3] = s3;
      outputs.next = output;
      port[${Port.hazard}] = Math.max(hazard - last * (span - elapsed), ${Number.MIN_VALUE});
      port[${Port.elapsed}] = elapsed;
      port[${Port.outcome}] = outcome; port[${Port.reaction}] = reaction;
      done += steps;
      if (outcome === ${Outcome.hardDraw})
        port[${Port.hazard}] = random.finishExponential(hard & 255, hard >>> 8);
      else if (outcome !== ${Outcome.iterationsUp} || done >= iterations) return done;
    }
  };`;
}

/** Studies of one model make new networks of the same form, and the engine need not warm to each. */
const recentLoops = new Recent<string, Loop>();

/** Nothing if the network is too large. */
export function unrolledLoopOf(program: Program): UnrolledLoop | undefined {
  const { length } = program.dynamics.propensities;
  if (length === 0 || length > MOST_REACTIONS) return undefined;
  const code = new NetworkCode(program);
  if (code.nodes > MOST_NODES) return undefined;
  const stepsOdePart = canStepOdePart(program);
  const bindings = { edges: ZIGGURAT_EDGES, amounts: code.amounts, traits: program.traits };
  const text = printLoop(code, stepsOdePart);
  const key = [text, bindings.amounts, bindings.traits].join("\n");
  return {
    loop: recentLoops.get(key, () => instantiate(text, bindings)),
    remembered: code.remembered,
    recordsInPassing: code.canObserve,
    stepsOdePart,
  };
}
