// A short exact path on the host. It shows which reactions are rare, and whether f32 can follow
// the rate laws. It has a fixed seed and ignores events, so it is the same for every batch.
import { RefusalError } from "../../model/errors.js";
import {
  containing,
  evaluator,
  type Expression,
  memoised,
  type Scope,
} from "../../model/expression.js";
import { type Network, type Row, scopeOfRow } from "../../model/network.js";
import { operators } from "../../model/operators.js";
import { isStepwise } from "../../model/switching.js";
import { RandomStream } from "../../numerics/random.js";
import { Dependence } from "./dependence.js";
import { linearFormFinder } from "./linear-form.js";

/** The pilot evaluates about this many rates, and fires more at a time as it goes. */
const RATES_EVALUATED = 2000;
const LEAST_STEPS = 20;

/** How far a reaction's rate, summed over the pilot, may be off in f32. */
const LARGEST_ERROR = 2e-4;

/** Evaluates as the device does: in f64 what the host supplies or integers hold, the rest in f32. */
function roundedEvaluator(
  exact: (node: Expression) => number,
  isExact: (node: Expression) => boolean,
): (node: Expression) => number {
  return memoised<number>((node, recur) => {
    const isRounded = node.kind === "apply" && !isExact(node);
    const value = isRounded ? operators[node.operator](node.operands.map(recur)) : exact(node);
    // The device keeps the exponent apart where it has to, so only the fraction is rounded.
    const scale = 2 ** Math.floor(Math.log2(Math.abs(value)));
    return scale > 0 && scale < Infinity ? Math.fround(value / scale) * scale : value;
  });
}

function fireSome(
  network: Network,
  scope: Scope,
  rates: number[],
  most: number,
  random: RandomStream,
): void {
  const counts = scope.species as Float64Array;
  const total = rates.reduce((sum, rate) => sum + rate, 0);
  for (let firing = 0; firing < most; firing++) {
    let point = random.uniform() * total;
    const changes = network.reactions.find((_, at) => (point -= rates[at]) < 0)?.changes ?? [];
    if (changes.some(({ species, amount }) => counts[species] + amount < 0)) return;
    for (const { species, amount } of changes) counts[species] += amount;
  }
}

export interface Pilot {
  network: Network;
  row: Row;
  horizon: number;
  dependence: (node: Expression) => Dependence;
}

/** The reactions' indices, rarest first. Refuses a law that f32 would get wrong. */
export function rarestFirst({ network, row, horizon, dependence }: Pilot): number[] {
  const { reactions } = network;
  const linearFormOf = linearFormFinder((node) => dependence(node) === Dependence.parameters);
  const isExact = (node: Expression): boolean =>
    dependence(node) < Dependence.path || isStepwise(node) || linearFormOf(node) !== undefined;
  const mayLoseDigits = containing(
    (node) => node.kind === "apply" && !isExact(node) && node.operator !== "multiply",
  );
  const scope = scopeOfRow(network, row.slice());
  const random = new RandomStream();
  random.reset(0, 0, 0);

  const sums = reactions.map(() => ({ rate: 0, error: 0 }));
  const steps = Math.max(LEAST_STEPS, Math.min(100, RATES_EVALUATED / reactions.length));
  for (let step = 0; step < steps; step++) {
    scope.time = (horizon * (step + 0.5)) / steps;
    const exact = evaluator(scope);
    const rounded = roundedEvaluator(exact, isExact);
    const rates = reactions.map(({ propensity }, at) => {
      const rate = exact(propensity);
      if (!(rate > 0 && rate < Infinity)) return 0;
      sums[at].rate += rate;
      if (mayLoseDigits(propensity)) sums[at].error += Math.abs(rounded(propensity) - rate);
      return rate;
    });
    fireSome(network, scope, rates, 1 + step, random);
  }

  const lost = sums.findIndex(({ rate, error }) => error > LARGEST_ERROR * rate);
  if (lost >= 0) {
    throw new RefusalError(
      `The rate law of "${reactions[lost].name}" loses its digits in the 32-bit arithmetic of ` +
        `WebGPU, as 1 - exp(-x) does for a tiny x. Use --backend cpu.`,
    );
  }
  return reactions.map((_, at) => at).sort((a, b) => sums[a].rate - sums[b].rate);
}
