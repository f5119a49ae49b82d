// A parameter that acts through whole counts, as a threshold does, makes the mean a
// staircase. A difference within one stair is 0, and one across an edge is too steep.
import { readingState, readingTime, slotsRead } from "../../model/analysis/dependencies.js";
import { differentiator, differentiatorAlong, isZero } from "../../model/analysis/derivative.js";
import type { Warning } from "../../model/errors.js";
import {
  type Application,
  apply,
  containing,
  evaluator,
  type Expression,
  literal,
  nodesOf,
  slot,
} from "../../model/expression.js";
import { type Network, type ParameterSet, startingScope } from "../../model/network.js";
import { isComparison } from "../../model/operators.js";
import { isStepwise } from "../../model/analysis/switching.js";
import type { Lever } from "./parameters.js";

export interface Staircase {
  /** Where the model has it. */
  place: string;
  /** The stairs in one unit of the parameter; undefined if that depends on the path. */
  density: number | undefined;
  /** A dose is rounded at random, so the mean runs straight from one whole dose to the next. */
  isDose?: boolean;
}

/** With so many stairs between the two ends, one more or less is within 1%. */
const MANY_STAIRS = 100;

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

/** What a stepwise node rounds, or compares with 0. */
function argumentOf({ operator, operands }: Application): Expression {
  return isComparison(operator) ? apply("subtract", operands) : operands[0];
}

export function staircasesOf(
  network: Network,
  parameterSet: ParameterSet,
  { slopes }: Lever,
): Staircase[] {
  const direction = startingScope(network, slopes);
  const slopeOf = differentiatorAlong((leaf) =>
    literal(leaf.kind === "time" || leaf.kind === "species" ? 0 : direction[leaf.kind][leaf.index]),
  );
  const [readsState, readsTime] = [readingState(), readingTime()];
  const flows = containing(
    (node) => node.kind === "variable" && !!network.variables[node.index].rate,
  );
  const evaluate = evaluator(startingScope(network, parameterSet));
  const sizeOf = (slope: Expression): number =>
    readsState(slope) || readsTime(slope) ? NaN : Math.abs(evaluate(slope));

  /** How far one molecule moves a comparison's argument; a rounding has stairs of 1. */
  const heightOf = (node: Application): number => {
    if (!isComparison(node.operator)) return 1;
    const heights = slotsRead([node], "species").map((index) =>
      sizeOf(differentiator(slot("species", index))(argumentOf(node))),
    );
    return heights.length > 0 ? Math.min(...heights) : Infinity;
  };
  const staircase = (place: string, formula: Expression, height: () => number): Staircase[] => {
    if (isZero(slopeOf(formula))) return [];
    const density = sizeOf(slopeOf(formula)) / height();
    return density === 0
      ? []
      : [{ place, density: Number.isFinite(density) ? density : undefined }];
  };

  const doses = network.events.flatMap(({ name, assignments }) =>
    assignments
      .filter(({ target }) => target.kind === "species")
      .map(({ value, factor }) => (factor ? apply("multiply", [value, factor]) : value))
      .flatMap((count) => staircase(`event "${name}"`, count, () => 1))
      .map((each) => ({ ...each, isDose: true })),
  );
  // What moves with time crosses its threshold at a moment that follows the parameter smoothly.
  const thresholds = formulasOf(network).flatMap(([place, formulas]) =>
    nodesOf(formulas)
      .filter(isStepwise)
      .filter((node) => !readsTime(node) && !flows(node))
      .flatMap((node) => staircase(place, argumentOf(node), () => heightOf(node))),
  );
  return [...doses, ...thresholds];
}

/** Whether a value that has no slope differs between two parameter sets, or a condition on such values. */
function jumpsBetween(
  network: Network,
  { slopes }: Lever,
  [upper, lower]: ParameterSet[],
): boolean {
  if (slopes.some((slope, at) => slope === 0 && differs(upper[at], lower[at]))) return true;
  const [readsState, readsTime] = [readingState(), readingTime()];
  const [above, below] = [upper, lower].map((parameterSet) =>
    evaluator(startingScope(network, parameterSet)),
  );
  return nodesOf(formulasOf(network).flatMap(([, formulas]) => formulas))
    .filter(isStepwise)
    .filter((node) => isComparison(node.operator) && !readsState(node) && !readsTime(node))
    .some((node) => above(node) !== below(node));
}

/** Beyond what the curvature at a stationary point explains. */
function differs(one: number, other: number): boolean {
  return Math.abs(one - other) > 1e-3 * Math.max(Math.abs(one), Math.abs(other));
}

/** `parameterSets` start the paths at the two ends of a difference, which lie `span` apart. */
export function stairWarnings(
  network: Network,
  lever: Lever,
  { parameterSets, span }: { parameterSets: ParameterSet[]; span: number },
): Warning[] {
  const uneven = staircasesOf(network, parameterSets[0], lever).find(({ density, isDose }) => {
    if (isDose) return false;
    const stairs = (density ?? NaN) * span;
    return !(stairs >= MANY_STAIRS || Math.abs(stairs - Math.round(stairs)) < 1e-6 * stairs);
  });
  const code = "stepwise-parameter";
  if (uneven) {
    const message =
      `"${lever.name}" acts through whole numbers in ${uneven.place}, so the mean moves in ` +
      `steps. The difference may be far off, unless --delta spans a whole number of them, or many.`;
    return [{ code, message }];
  }
  if (!jumpsBetween(network, lever, parameterSets)) return [];
  const message = `The model jumps within --delta of "${lever.name}", so this is no derivative.`;
  return [{ code, message }];
}
