// Evaluates or bounds straight-line code many times over while only the time moves, without allocating.
import {
  containing,
  type Expression,
  type Scope,
  straightLine,
  valueOfLeaf,
} from "../../expression.js";
import { type Interval, intervalRules } from "./interval.js";
import { operators } from "../../operators.js";

interface Register extends Interval {
  node: Expression;
  operands: Register[];
  scratch: number[];
}

/** The range of each variable that moves by itself, by the variable's index. */
export type VariableRanges = ReadonlyMap<number, Interval>;

const NO_RANGES: VariableRanges = new Map();

/** Expressions laid out in order, to be evaluated or bounded many times while only time moves. */
export class IntervalTape {
  /** One for each expression. After an evaluation, both ends hold its value. */
  readonly results: readonly Interval[];
  private readonly still: Register[] = [];
  private readonly moving: Register[] = [];

  /** The owner of `ranges` keeps them up to date. */
  constructor(
    expressions: readonly Expression[],
    private readonly ranges = NO_RANGES,
  ) {
    const moves = containing(
      (node) => node.kind === "time" || (node.kind === "variable" && ranges.has(node.index)),
    );
    const { instructions, results } = straightLine(expressions);
    const registers: Register[] = [];
    for (const { node, operands: indices = [] } of instructions) {
      const operands = indices.map((index) => registers[index]);
      const register = { low: NaN, high: NaN, node, operands, scratch: operands.map(() => NaN) };
      registers.push(register);
      (moves(node) ? this.moving : this.still).push(register);
    }
    this.results = results.map((index) => registers[index]);
  }

  /** Evaluates all that does not move with time. Those values hold until the next call. */
  fix(scope: Scope): void {
    for (const register of this.still) evaluateRegister(register, scope, NaN);
  }

  evaluate(scope: Scope, time: number): void {
    for (const register of this.moving) evaluateRegister(register, scope, time);
  }

  /** Each operation widens its result by the share `rounding` of its size. */
  bound(from: number, to: number, rounding = 0): void {
    for (const register of this.moving) {
      const { node } = register;
      if (node.kind === "apply") {
        intervalRules[node.operator](register, register.operands);
        if (rounding === 0) continue;
        register.low -= rounding * Math.abs(register.low);
        register.high += rounding * Math.abs(register.high);
        continue;
      }
      const range = node.kind === "variable" ? this.ranges.get(node.index) : undefined;
      register.low = range ? range.low : from;
      register.high = range ? range.high : to;
    }
  }
}

function evaluateRegister(register: Register, scope: Scope, time: number): void {
  const { node, operands, scratch } = register;
  if (node.kind === "apply") {
    for (let at = 0; at < operands.length; at++) scratch[at] = operands[at].low;
    register.low = operators[node.operator](scratch);
  } else register.low = valueOfLeaf(node, scope, time);
  register.high = register.low;
}
