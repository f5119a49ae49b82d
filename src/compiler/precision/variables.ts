// The variables that a path holds in f32. One that events set only to constants has a known list of
// values. Any other is computed, and carries a bound on its error in a variable of its own.
import { type Column, entriesOf } from "../../model/columns.js";
import { type Expression, slot } from "../../model/expression.js";
import { type Network, type NetworkEvent, parameterSetWidth } from "../../model/network.js";
import { Dependence, type Dependences } from "../dependence.js";
import type { DeviceNetwork } from "../device-network.js";
import type { Timetable } from "../timetable/timetable.js";
import { ONE } from "./build.js";
import { denominatorFinder } from "./denominators.js";
import { Facts, type VariableFacts } from "./facts.js";
import type { Precision } from "./precision.js";

/** The formulas that events assign to a variable. */
export function assignedTo(variable: number, events: readonly NetworkEvent[]): Expression[] {
  return events
    .flatMap(({ assignments }) => assignments)
    .filter(({ target }) => target.kind === "variable" && target.index === variable)
    .map(({ value }) => value);
}

/** By computed variable, the one that holds its error. These follow the network's own variables. */
export function errorVariablesOf(
  { variables, events }: Network,
  { of, isScheduled }: Dependences,
): Map<number, number> {
  const rounded = events.flatMap(({ rounding, assignments }) =>
    (rounding?.members ?? []).map(({ assignment }) => assignments[assignment].target),
  );
  const isComputed = (variable: number): boolean =>
    rounded.some(({ kind, index }) => kind === "variable" && index === variable) ||
    assignedTo(variable, events).some((value) => of(value) !== Dependence.parameters);
  const computed = [...variables.keys()].filter((at) => !isScheduled(at) && isComputed(at));
  return new Map(computed.map((variable, at) => [variable, variables.length + at]));
}

function initialValues(network: Network, parameterSets: Float64Array, variable: number): number[] {
  const width = parameterSetWidth(network);
  const place = width - network.variables.length + variable;
  return Array.from(
    { length: parameterSets.length / width },
    (_, row) => parameterSets[row * width + place],
  );
}

function signalFacts({ signals }: DeviceNetwork, { stops }: Timetable): VariableFacts[] {
  let smoothCount = 0;
  return signals.signals.flatMap(({ isSmooth, isClock }, signal): VariableFacts[] => {
    const values = stops.map((stop) => stop.signals[signal]);
    if (!isSmooth) return [isClock ? { range: values } : { values }];
    const fit = smoothCount++;
    const ends = stops.flatMap(({ fits }) => (fits ? [fits[fit].low, fits[fit].high] : []));
    return Array<VariableFacts>(3).fill({ range: values.concat(ends) });
  });
}

/** For the network's own variables, then for error variables, then for those that hold signals. */
export function variableFacts(
  network: DeviceNetwork,
  { parameterSets, timetable }: { parameterSets: Float64Array; timetable: Timetable },
  evaluate: (constant: Expression) => Column,
): VariableFacts[] {
  const { source, events, errorVariables } = network;
  const own = source.variables.map(({ isKept }, variable): VariableFacts => {
    const initial = initialValues(source, parameterSets, variable);
    const errorVariable = errorVariables.get(variable);
    if (errorVariable) return { errorVariable, isWhole: initial.every(Number.isInteger) };
    const assigned = assignedTo(variable, events).map((value) => [...entriesOf(evaluate(value))]);
    return isKept ? {} : { values: initial.concat(...assigned) };
  });
  const all = [
    ...own,
    ...Array.from(errorVariables, () => ({})),
    ...signalFacts(network, timetable),
  ];
  // Each pass but the last finds one more variable that may not be whole.
  for (;;) {
    const denominatorOf = denominatorFinder(new Facts(evaluate, all));
    const mayBeFraction = (value: Expression): boolean => denominatorOf(value) !== ONE;
    const spoilt = own.filter(
      ({ isWhole }, variable) => isWhole && assignedTo(variable, events).some(mayBeFraction),
    );
    if (spoilt.length === 0) return all;
    for (const facts of spoilt) facts.isWhole = false;
  }
}

/** The network with an assignment to the error variable beside each to a computed variable. */
export function withErrorAssignments(
  network: DeviceNetwork,
  precision: Precision,
  hasRealCounts: boolean,
): DeviceNetwork {
  const events = network.events.map((event) => {
    const added = event.assignments.flatMap(({ target, value }) => {
      const holder = target.kind === "variable" && network.errorVariables.get(target.index);
      if (!holder) return [];
      return {
        target: slot("variable", holder),
        value: precision.heldErrorOf(value, hasRealCounts),
      };
    });
    return { ...event, assignments: [...event.assignments, ...added] };
  });
  return { ...network, events };
}
