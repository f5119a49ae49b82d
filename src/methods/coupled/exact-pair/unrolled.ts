// The events of an exact pair within one leap, written out for one small network. Every propensity
// is computed again after each firing, and no branch depends on which reaction fired.
import { instantiate, printCode } from "../../../compiler/float64/printer.js";
import type { Program } from "../../../compiler/float64/program.js";
import { fixedChanges } from "../../../model/effects.js";
import { type Expression, straightLine } from "../../../model/expression.js";
import type { RandomStream } from "../../../numerics/random/stream.js";
import { unrollsPair } from "./definition.js";

export interface PairState {
  /** The values of the exact path. */
  values: Float64Array;
  /** The rates of the leaping path, and the firings at them, to which the loop adds. */
  frozen: Float64Array;
  firings: Float64Array;
  random: RandomStream;
  /** Takes the time that is left. Gives the time that has passed, or Infinity if all of it has. */
  port: Float64Array;
}

/** Gives the number of events. It stops early at a rate that is negative or not finite. */
export type PairLoop = (state: PairState, iterations: number) => number;

export function pairLoopOf(program: Program): PairLoop | undefined {
  if (!unrollsPair(program.network)) return undefined;
  const { propensities } = program.dynamics;
  const changed = [...new Set(program.changes.items)];
  const places = new Set(changed);
  const read = (node: Expression): string | undefined => {
    const place = program.layout.placeOf(node);
    if (place === undefined) return undefined;
    places.add(place);
    return `v${place}`;
  };
  const code = straightLine(propensities, program.layout.isHoisted);
  const rates = printCode(code, read, (at) => `const a${at}`);
  const each = (print: (at: number) => string, separator = "\n"): string =>
    propensities.map((_, at) => print(at)).join(separator);
  // A row for each reaction, and a last one of zeros.
  const amounts = [...program.network.reactions.map((own) => fixedChanges(own)), []].flatMap(
    (changes) => changed.map((one) => changes.find(({ species }) => species === one)?.amount ?? 0),
  );
  const { length } = propensities;
  return instantiate(
    `return ({ values, frozen, firings, random, port }, iterations) => {
      ${[...places].map((place) => `let v${place} = values[${place}];`).join(" ")}
      const span = port[0];
      let elapsed = 0, steps = 0;
      for (; steps < iterations; steps++) {
        ${rates}
        const c0 = 0;
        ${each((at) => `const c${at + 1} = c${at} + 0.5 * (a${at} + frozen[${at}] + Math.abs(a${at} - frozen[${at}]));`)}
        if (!(c${length} < Infinity) || ${each((at) => `a${at} < 0`, " || ")}) break;
        elapsed += random.exponential() / c${length};
        if (!(elapsed <= span)) { elapsed = Infinity; break; }
        const target = random.uniform() * c${length};
        const chosen = ${each((at) => (at > 0 ? `+(target >= c${at})` : "0"), " + ")};
        ${each((at) => `exactTops[${at}] = c${at} + a${at}; starts[${at}] = c${at};`)}
        firings[chosen] += +(target < starts[chosen] + frozen[chosen]);
        const row = ${changed.length} * (${length} + +(target < exactTops[chosen]) * (chosen - ${length}) | 0);
        ${changed.map((species, at) => `v${species} += amounts[row + ${at}];`).join(" ")}
      }
      ${changed.map((place) => `values[${place}] = v${place};`).join(" ")}
      port[0] = elapsed;
      return steps;
    };`,
    {
      amounts: Float64Array.from(amounts),
      starts: new Float64Array(length),
      exactTops: new Float64Array(length),
    },
  );
}
