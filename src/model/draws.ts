// The random draws of a network. No expression holds one: a draw writes a variable of its own, and the
// formulas of its event or reaction read that.
import { type DistributionName, families } from "../numerics/distributions/families.js";
import { ModelError } from "./errors.js";
import { evaluator, type Expression, type Scope, type Slot } from "./expression.js";
import { short } from "./failures.js";
import { isTruncated, typicalValue } from "../numerics/distributions/variates.js";

export interface Draw {
  distribution: DistributionName;
  /** Its parameters, and then the bounds of a truncated form. They may read earlier draws. */
  operands: Expression[];
  target: Slot;
}

/** An event's draws, by when they are made. */
export interface EventDraws {
  /** Events of one replicate with the same stream read the same random numbers, as coupled copies should. */
  stream: number;
  /** For the delay, and for values that are taken from the time of the trigger. */
  atTrigger: Draw[];
  /** Each time that the priority is evaluated. */
  forPriority: Draw[];
  atExecution: Draw[];
}

export const DRAW_STAGES = ["atTrigger", "forPriority", "atExecution"] as const;

export type DrawStage = (typeof DRAW_STAGES)[number];

export function drawsOfEvent({ draws }: { draws?: EventDraws }): Draw[] {
  return draws ? DRAW_STAGES.flatMap((stage) => draws[stage]) : [];
}

export function operandsOfDraws(draws: readonly Draw[]): Expression[] {
  return draws.flatMap(({ operands }) => operands);
}

/** `move` rewrites formulas, and must turn a slot into a slot. */
export function movedDraws(
  draws: readonly Draw[],
  move: (formula: Expression) => Expression,
): Draw[] {
  return draws.map(({ distribution, operands, target }) => ({
    distribution,
    operands: operands.map((operand) => move(operand)),
    target: move(target) as Slot,
  }));
}

export function movedEventDraws(
  draws: EventDraws,
  move: (formula: Expression) => Expression,
): EventDraws {
  const [atTrigger, forPriority, atExecution] = DRAW_STAGES.map((stage) =>
    movedDraws(draws[stage], move),
  );
  return { stream: draws.stream, atTrigger, forPriority, atExecution };
}

/** Evaluates formulas in a scope, with a typical value in place of each of these draws. */
export function typicalEvaluator(
  draws: readonly Draw[],
  scope: Scope,
): (formula: Expression) => number {
  const variable = Array.from(scope.variable);
  const evaluate = evaluator({ ...scope, variable });
  for (const { distribution, operands, target } of draws)
    variable[target.index] = typicalValue(families[distribution], operands.map(evaluate));
  return evaluate;
}

/** As in `gamma(4, 0.5)`. */
export function drawInWords(distribution: DistributionName, values: ArrayLike<number>): string {
  return `${distribution}(${Array.from(values, short).join(", ")})`;
}

/** What a distribution asks of its values. */
export function demandOf(distribution: DistributionName, values: ArrayLike<unknown>): string {
  const family = families[distribution];
  const bounds = isTruncated(family, values) ? ", and bounds that hold some probability" : "";
  return `${distribution}(${family.parameters.join(", ")}) needs ${family.demand}${bounds}`;
}

/** `owner` opens the message, as in `Event "divide"`. An initial value has no `time`. */
export function badDraw(
  owner: string,
  { distribution }: Pick<Draw, "distribution">,
  values: ArrayLike<number>,
  time?: number,
): ModelError {
  const when = time === undefined ? "" : ` at time ${short(time)}`;
  return new ModelError(
    `${owner} draws from ${drawInWords(distribution, values)}${when}, ` +
      `but ${demandOf(distribution, values)}.`,
  );
}

export function badBurst(reaction: string, amount: number, time: number): ModelError {
  return new ModelError(
    `Reaction "${reaction}" has drawn the stoichiometry ${short(amount)} at time ${short(time)}, ` +
      `but it must be a whole number from 0. Draw a count, or round it as in floor(x + 0.5).`,
  );
}
