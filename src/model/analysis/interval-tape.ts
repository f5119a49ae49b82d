import { containing, type Expression, nodesOf, type Scope } from "../expression.js";
import { type Interval, intervalRules } from "./interval.js";
import { operators } from "../operators.js";

interface Cell extends Interval {
  node: Expression;
  operands: Cell[];
  scratch: number[];
}

/** The range of each variable that moves by itself, by the variable's index. */
export type VariableRanges = ReadonlyMap<number, Interval>;

const NO_RANGES: VariableRanges = new Map();

/** Expressions laid out in order, to be evaluated or bounded many times while only time moves. */
export class IntervalTape {
  /** One for each expression. After an evaluation, both ends hold its value. */
  readonly results: readonly Interval[];
  private readonly still: Cell[] = [];
  private readonly moving: Cell[] = [];

  /** The owner of `ranges` keeps them up to date. */
  constructor(
    expressions: readonly Expression[],
    private readonly ranges = NO_RANGES,
  ) {
    const moves = containing(
      (node) => node.kind === "time" || (node.kind === "variable" && ranges.has(node.index)),
    );
    const cells = new Map<Expression, Cell>();
    const cellOf = (node: Expression): Cell => cells.get(node) as Cell;
    for (const node of nodesOf(expressions)) {
      const operands = node.kind === "apply" ? node.operands.map(cellOf) : [];
      const cell = { low: NaN, high: NaN, node, operands, scratch: operands.map(() => NaN) };
      cells.set(node, cell);
      (moves(node) ? this.moving : this.still).push(cell);
    }
    this.results = expressions.map(cellOf);
  }

  /** Takes in the state and the parameters, which then hold until the next call. */
  fix(scope: Scope): void {
    for (const cell of this.still) evaluateCell(cell, scope, NaN);
  }

  evaluate(scope: Scope, time: number): void {
    for (const cell of this.moving) evaluateCell(cell, scope, time);
  }

  /** Each operation widens its result by the share `rounding` of its size. */
  bound(from: number, to: number, rounding = 0): void {
    for (const cell of this.moving) {
      const { node } = cell;
      if (node.kind === "apply") {
        intervalRules[node.operator](cell, cell.operands);
        if (rounding === 0) continue;
        cell.low -= rounding * Math.abs(cell.low);
        cell.high += rounding * Math.abs(cell.high);
        continue;
      }
      const range = node.kind === "variable" ? this.ranges.get(node.index) : undefined;
      cell.low = range ? range.low : from;
      cell.high = range ? range.high : to;
    }
  }
}

function evaluateCell(cell: Cell, scope: Scope, time: number): void {
  const { node, operands, scratch } = cell;
  if (node.kind === "apply") {
    for (let at = 0; at < operands.length; at++) scratch[at] = operands[at].low;
    cell.low = operators[node.operator](scratch);
  } else if (node.kind === "number") cell.low = node.value;
  else cell.low = node.kind === "time" ? time : scope[node.kind][node.index];
  cell.high = cell.low;
}
