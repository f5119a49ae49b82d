// A network and its parameter sets, made ready for a backend that computes in 32 bits. What is left
// for that backend is to print `Float32Code`, and to lay out the constants and the timetable.
import { entriesOf } from "../../model/columns.js";
import { changesOfBothStages, fixedChanges } from "../../model/effects.js";
import type { Expression } from "../../model/expression.js";
import { badDelay } from "../../model/failures.js";
import { COUNT } from "../precision/bounds.js";
import { Precision } from "../precision/precision.js";
import type { TimetableRequest } from "../timetable/stops.js";
import { tickLengthFor, tickWords } from "../timetable/ticks.js";
import { type Timetable, timetableOf } from "../timetable/timetable.js";
import { ConstantTable, setEvaluator } from "./constants.js";
import { withErrorAssignments } from "./events.js";
import type { CodeContext } from "./instructions.js";
import { delayedReactions, type Float32Network } from "./network.js";
import { planReadout, type Readout, stateReadout } from "./readout.js";
import { beyondRange } from "./refusals.js";
import { variableFacts } from "./variables.js";

export interface Float32Model extends CodeContext {
  network: Float32Network;
  timetable: Timetable;
  /** The unit of a path's 64-bit clock. */
  tickLength: number;
  readout: Readout;
  /** Whether any code so far bounds the errors of formulas as the paths run. */
  isWatched: boolean;
}

export interface Float32Request extends TimetableRequest {
  parameterSets: Float64Array;
  /** Further sets for which the formulas must be stable. */
  relatedSets?: Float64Array;
  hasRealCounts?: boolean;
}

export function float32Model(request: Float32Request): Float32Model {
  const { network, parameterSets, relatedSets, times, hasRealCounts = false } = request;
  const tickLength = tickLengthFor(times[times.length - 1]);
  const timetable = timetableOf(request, parameterSets);
  const evaluate = setEvaluator(network.source, parameterSets);
  const evaluateAll = relatedSets
    ? setEvaluator(network.source, Float64Array.from([...relatedSets, ...parameterSets]))
    : evaluate;
  const precision = new Precision(evaluateAll, variableFacts(network, timetable, evaluateAll));
  const errorOf = (value: Expression): Expression => precision.heldErrorOf(value, hasRealCounts);
  const events = network.events.map((event) =>
    withErrorAssignments(event, network.errorVariables, errorOf),
  );
  return {
    network: { ...network, events },
    timetable,
    tickLength,
    readout: hasRealCounts
      ? stateReadout(network)
      : planReadout(network, timetable.firstStops.length),
    precision,
    constants: new ConstantTable(evaluate),
    heaviestSum: 1,
    isWatched: false,
  };
}

/** Adds each reaction's delay to the constants, in ticks, and gives its low and high word. A drawn one stands as 0. */
export function delayWords({ network, constants, tickLength }: Float32Model): number[][] {
  return delayedReactions(network).map(({ name, delay }) => {
    const column = delay.draws ? 0 : constants.evaluate(delay.duration);
    for (const value of entriesOf(column)) if (!(value >= 0)) throw badDelay(name, value, 0);
    const ticks = (value: number): number[] =>
      tickWords(Math.min(value, 2 ** 62 * tickLength), tickLength);
    return [0, 1].map((half) => constants.add(column, (value) => ticks(value)[half]));
  });
}

export const LARGEST_CHANGE = 2 ** 16;

/**
 * The largest count, and the most firings in a leap, such that nothing wraps round in i32: not a
 * count after one more leap, a weighted sum of counts, or the spread of a pair's differences.
 */
export function countLimits(
  { network, heaviestSum }: Float32Model,
  paired: boolean,
): { countLimit: number; firingLimit: number } {
  let largest = 1;
  for (const reaction of network.reactions) {
    for (const { amount } of [...fixedChanges(reaction), ...changesOfBothStages(reaction)]) {
      if (Math.abs(amount) > LARGEST_CHANGE)
        throw beyondRange(`The stoichiometry of "${reaction.name}"`);
      largest = Math.max(largest, Math.abs(amount));
    }
  }
  return {
    countLimit: Math.floor((2 ** COUNT.most - 1) / heaviestSum / (paired ? 2 : 1)),
    firingLimit: Math.floor(2 ** (COUNT.most - 1) / largest),
  };
}
