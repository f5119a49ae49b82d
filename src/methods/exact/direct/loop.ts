// The direct method written out for one small network, with counts, propensities and the
// generator in local variables. With plain reactions it draws the same numbers as the general form.
import { RandomStream } from "../../../numerics/random/stream.js";
import { ZIGGURAT_EDGES } from "../../../numerics/random/ziggurat.js";
import { instantiateLoop } from "../../../compiler/float64/printer.js";
import type { Program } from "../../../compiler/float64/program.js";
import {
  drawWord,
  exponentialOf,
  finishExponential,
  isEasyDraw,
  LOAD_RANDOM,
  STORE_RANDOM,
  uniformCells,
} from "../../../backends/javascript/random-code.js";
import { noOutputs } from "../../../backends/javascript/path/outputs.js";
import { drawnChanges } from "../../../model/effects.js";
import { Recent } from "../../../backends/threads/protocol.js";
import { type Loop, type LoopState, Outcome, Port } from "./loop-port.js";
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

/** Records the outputs before `beyond`, where the inner loop has paused, and goes on unless the span has ended. */
function printOutputs(code: NetworkCode): string {
  const stride = code.program.network.observables.length;
  const { holdsObservables } = code;
  return `if (outcome !== ${Outcome.landed}) break;
    if (${code.hasExploded()}) ${exit(Outcome.badValue)}
    ${holdsObservables ? "" : code.store()}
    for (; output < lastOutput; output++) {
      const time = times[output];
      if (!(time - start < beyond && time - start < span)) break;
      ${holdsObservables ? code.observe("time", `${stride} * output`) : "own.record(output);"}
    }
    if (beyond > span) break;
    ${FIND_PAUSE}
    last = 0;
    outcome = ${Outcome.iterationsUp};`;
}

/** The next output, or else the end of the span. */
const FIND_PAUSE = "pause = output < lastOutput ? Math.min(span, times[output] - start) : span;";

/** Moves `elapsed` to the next candidate, unless the span or a step of the ODE part ends first. */
function printWait(code: NetworkCode, stepsOdePart: boolean): string {
  const passing = `last = total; beyond = next; ${exit(Outcome.landed)}`;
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
    if (next > pause) { isSolved = true; ${passing} }
    elapsed = next;
    if (isCut) {
      hazard = Math.max(hazard - total * step, ${Number.MIN_VALUE});
      steps = (steps + 1) | 0;
      continue;
    }`;
}

/**
 * The inner loop makes no call but for a burst, so its variables stay in registers. The next records outputs, and the
 * outer one finishes the rare hard draws. The first round is one firing long: where V8 enters compiled
 * code in mid-loop, which it may then do on every call, that round's numbers are boxed and it runs at
 * half the speed. A rare exit computes nothing, since V8 compiles the loop again when it first meets
 * new arithmetic. So a landing only notes the total rate, as `last`.
 */
function printLoop(code: NetworkCode, stepsOdePart: boolean): string {
  const wait = printWait(code, stepsOdePart);
  // The solver leaves the ODE part at `start`. No condition on it changes within the span.
  const fire = code.fire("step > 0 ? start + elapsed : start");
  const outputs = code.canObserve ? printOutputs(code) : "break;";
  const thins = code.program.varying.length > 0;
  return `const { values, random, port, exitTraits, outputs, wasTrue, table, box } = own;
    const { state } = random, { times, entries, target: lastOutput } = outputs;
    let done = 0;
    for (let round = 0; ; round++) {
      const start = port[${Port.start}], span = port[${Port.span}];
      const step = port[${Port.step}], stamp = port[${Port.stamp}];
      const most = (round === 0 ? 1 : iterations - done) | 0;
      let hazard = port[${Port.hazard}], elapsed = port[${Port.elapsed}], last = 0, beyond = 0;
      let steps = 0, outcome = ${Outcome.iterationsUp}, reaction = 0, output = outputs.next | 0;
      let isSolved = round === 0 && port[${Port.missed}] > 0;
      ${LOAD_RANDOM} let hard = 0;
      let ${FIND_PAUSE}
      ${code.load()}
      for (;;) { for (;;) {
        ${code.sums()}
        if (!(total < Infinity)) ${exit(Outcome.badValue)}
        if (steps >= most) break;
        ${wait}
        ${drawWord("high")}
        ${drawWord("low")}
        ${drawWord("word")}
        const target = ${uniformCells("high", "low")} * ${2 ** -52} * total;
        ${thins ? `if (target >= certain) ${exit(Outcome.doubtful)}` : ""}
        steps = (steps + 1) | 0;
        hazard = ${exponentialOf("word")};
        ${fire}
        if (${isEasyDraw("word", "hazard")}) continue;
        hard = word;
        ${exit(Outcome.hardDraw)}
      } ${outputs} }
      ${code.store()}
      ${STORE_RANDOM}
      outputs.next = output;
      port[${Port.hazard}] = Math.max(hazard - last * (span - elapsed), ${Number.MIN_VALUE});
      port[${Port.elapsed}] = elapsed;
      port[${Port.outcome}] = outcome; port[${Port.reaction}] = reaction;
      done += steps;
      if (outcome === ${Outcome.hardDraw})
        port[${Port.hazard}] = ${finishExponential("hard")};
      else if (outcome !== ${Outcome.iterationsUp} || done >= iterations) return done;
    }`;
}

/**
 * Fires each reaction of a path that is thrown away. V8 compiles a loop again whenever it first
 * meets a branch, and for some dozens of rare reactions that would take seconds.
 */
function rehearse(loop: Loop, { program, remembered }: NetworkCode): Loop {
  const port = new Float64Array(Port.size);
  const state: LoopState = {
    values: new Float64Array(program.layout.size),
    random: new RandomStream(),
    port,
    exitTraits: 0,
    outputs: noOutputs(),
    wasTrue: new Uint8Array(program.triggers.count),
    table: new Float64Array(remembered.words),
    box: new Float64Array(0),
    record: () => undefined,
    drawBurst: (reaction) =>
      new Float64Array(drawnChanges(program.network.reactions[reaction]).length),
  };
  // V8 takes no notes on a function's first few calls. Triggers are met both ways.
  for (let pass = 0; pass < 3; pass++) {
    state.wasTrue.fill(pass & 1);
    for (let reaction = 0; reaction < program.traits.length; reaction++) {
      state.values.fill(2.5 + pass);
      port.fill(0);
      port[Port.hazard] = 0.25;
      port[Port.span] = 1;
      port[Port.rehearsed] = reaction + 1;
      loop(state, 1);
    }
  }
  return loop;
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
  const bindings = { edges: ZIGGURAT_EDGES, amounts: code.amounts, traits: code.traits };
  const text = printLoop(code, stepsOdePart);
  const key = [text, bindings.amounts, bindings.traits].join("\n");
  return {
    loop: recentLoops.get(key, () =>
      rehearse(instantiateLoop("own, iterations", text, bindings), code),
    ),
    remembered: code.remembered,
    recordsInPassing: code.canObserve,
    stepsOdePart,
  };
}
