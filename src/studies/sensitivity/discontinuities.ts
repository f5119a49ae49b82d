// Finds where a parameter acts through whole counts, as a threshold does. The mean is then a step
// function of the parameter: a difference between two jumps is 0, and one across a jump is too
// steep.
import { ruleTest } from "../../compiler/schedule.js";
import { readsState, readsTime, slotsRead } from "../../model/analysis/dependencies.js";
import { differentiator, differentiatorAlong, isZero } from "../../model/analysis/derivative.js";
import { gapOf } from "../../model/analysis/switches/switching-timer.js";
import type { Warning } from "../../model/errors.js";
import {
  type Application,
  evaluator,
  type Expression,
  literal,
  nodesOf,
  slot,
} from "../../model/expression.js";
import {
  assignedValue,
  type Network,
  type ParameterSet,
  startingScope,
} from "../../model/network.js";
import { isComparison } from "../../model/operators.js";
import { isStepwise } from "../../model/analysis/switches/switching.js";
import type { SensitivityParameter } from "./parameters.js";

export interface Discontinuity {
  /** Where in the model it arises, in words. */
  place: string;
  /** The jumps in one unit of the parameter; undefined if that depends on the path. */
  density: number | undefined;
  /** A dose is rounded at random, so the mean runs straight from one whole dose to the next. */
  isDose?: boolean;
}

/** With this many jumps between the two ends of a difference, one more or less is within 1%. */
const MANY_JUMPS = 100;

function formulasOf({ reactions, events, observables }: Network): [string, Expression[]][] {
  return [
    ...reactions.map(({ name, law }): [string, Expression[]] => [`reaction "${name}"`, [law]]),
    ...events.map(({ name, trigger, assignments }): [string, Expression[]] => [
      `event "${name}"`,
      [trigger, ...assignments.map(({ value }) => value)],
    ]),
    ...observables.map(({ name, value }): [string, Expression[]] => [`"${name}"`, [value]]),
  ];
}

export function discontinuitiesOf(
  network: Network,
  parameterSet: ParameterSet,
  { derivatives }: SensitivityParameter,
): Discontinuity[] {
  const direction = startingScope(network, derivatives);
  const derivativeOf = differentiatorAlong((leaf) =>
    literal(leaf.kind === "time" || leaf.kind === "species" ? 0 : direction[leaf.kind][leaf.index]),
  );
  const readsRule = ruleTest(network.variables);
  const evaluate = evaluator(startingScope(network, parameterSet));
  const sizeOf = (derivative: Expression): number =>
    readsState(derivative) || readsTime(derivative) ? NaN : Math.abs(evaluate(derivative));

  /** How far one molecule moves a comparison's argument; a rounding has jumps of 1. */
  const heightOf = (node: Application): number => {
    if (!isComparison(node.operator)) return 1;
    const heights = slotsRead([node], "species").map((index) =>
      sizeOf(differentiator(slot("species", index))(gapOf(node))),
    );
    return heights.length > 0 ? Math.min(...heights) : Infinity;
  };
  const discontinuity = (
    place: string,
    formula: Expression,
    height: () => number,
  ): Discontinuity[] => {
    if (isZero(derivativeOf(formula))) return [];
    const density = sizeOf(derivativeOf(formula)) / height();
    return density === 0
      ? []
      : [{ place, density: Number.isFinite(density) ? density : undefined }];
  };

  const doses = network.events.flatMap(({ name, assignments }) =>
    assignments
      .filter(({ target }) => target.kind === "species")
      .map(assignedValue)
      .flatMap((count) => discontinuity(`event "${name}"`, count, () => 1))
      .map((each) => ({ ...each, isDose: true })),
  );
  // What moves with time crosses its threshold at a moment that follows the parameter smoothly.
  const thresholds = formulasOf(network).flatMap(([place, formulas]) =>
    nodesOf(formulas)
      .filter(isStepwise)
      .filter((node) => !readsTime(node) && !readsRule(node))
      .flatMap((node) => discontinuity(place, gapOf(node), () => heightOf(node))),
  );
  return [...doses, ...thresholds];
}

/** Whether a value that has no derivative differs between two parameter sets, or a condition on such values. */
function jumpsBetween(
  network: Network,
  { derivatives }: SensitivityParameter,
  [upper, lower]: ParameterSet[],
): boolean {
  if (derivatives.some((derivative, at) => derivative === 0 && differs(upper[at], lower[at])))
    return true;
  const [above, below] = [upper, lower].map((parameterSet) =>
    evaluator(startingScope(network, parameterSet)),
  );
  return nodesOf(formulasOf(network).flatMap(([, formulas]) => formulas))
    .filter(isStepwise)
    .filter((node) => isComparison(node.operator) && !readsState(node) && !readsTime(node))
    .some((node) => above(node) !== below(node));
}

/** Whether two values differ by more than the curvature at a stationary point explains. */
function differs(one: number, other: number): boolean {
  return Math.abs(one - other) > 1e-3 * Math.max(Math.abs(one), Math.abs(other));
}

/** `ends` are the values at the two ends of a difference, and `starts` their parameter sets. */
export function discontinuityWarnings(
  network: Network,
  parameter: SensitivityParameter,
  { ends: [upper, lower], starts }: { ends: number[]; starts: ParameterSet[] },
): Warning[] {
  const uneven = discontinuitiesOf(network, starts[0], parameter).find(({ density, isDose }) => {
    if (isDose) return false;
    const jumps = (density ?? NaN) * (upper - lower);
    return !(jumps >= MANY_JUMPS || Math.abs(jumps - Math.round(jumps)) < 1e-6 * jumps);
  });
  const code = "stepwise-parameter";
  if (uneven) {
    const message =
      `"${parameter.name}" acts through whole numbers in ${uneven.place}, so the mean moves in ` +
      `steps. The difference may be far off, unless --delta spans a whole number of them, or many.`;
    return [{ code, message }];
  }
  if (parameter.movesDraws || !jumpsBetween(network, parameter, starts)) return [];
  const message = `The model jumps within --delta of "${parameter.name}", so this is no derivative.`;
  return [{ code, message }];
}
