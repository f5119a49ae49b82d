// Orders the reactions so that rare ones come first, where a running sum in f32 does not lose them.
// A rough pilot path on the host estimates the rates. It has a fixed seed and ignores events, so the
// order is the same for every batch. A poor order costs speed, and no accuracy.
import { meanChanges } from "../../model/effects.js";
import { evaluator, type Scope } from "../../model/expression.js";
import { type Network, type ParameterSet, startingScope } from "../../model/network.js";
import { RandomStream } from "../../numerics/random/stream.js";

/** The pilot evaluates about this many rates, and fires more at a time as it goes. */
const RATES_EVALUATED = 2000;
const LEAST_STEPS = 20;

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
    const chosen = network.reactions.find((_, at) => (point -= rates[at]) < 0);
    const changes = chosen ? meanChanges(chosen) : [];
    if (changes.some(({ species, amount }) => counts[species] + amount < 0)) return;
    for (const { species, amount } of changes) counts[species] += amount;
  }
}

/** The reactions' indices, rarest first. */
export function rarestFirst(
  network: Network,
  parameterSet: ParameterSet,
  horizon: number,
): number[] {
  const { reactions } = network;
  const scope = startingScope(network, parameterSet.slice());
  const random = new RandomStream();
  random.reset(0, 0, 0);

  const sums = reactions.map(() => 0);
  const steps = Math.max(LEAST_STEPS, Math.min(100, RATES_EVALUATED / reactions.length));
  for (let step = 0; step < steps; step++) {
    scope.time = (horizon * (step + 0.5)) / steps;
    const evaluate = evaluator(scope);
    const rates = reactions.map(({ propensity }, at) => {
      const rate = evaluate(propensity);
      if (!(rate > 0 && rate < Infinity)) return 0;
      sums[at] += rate;
      return rate;
    });
    fireSome(network, scope, rates, 1 + step, random);
  }
  return reactions.map((_, at) => at).sort((a, b) => sums[a] - sums[b]);
}
