// Turns formulas into typed straight-line code for 32 bits. Each value is an f32 where its bounds
// prove that safe, and otherwise wide. Counts are subtracted and compared as integers.
import { isConstant } from "../../model/analysis/dependencies.js";
import {
  type Application,
  apply,
  type Expression,
  type Literal,
  memoised,
  type Slot,
} from "../../model/expression.js";
import { isComparison, isLogical, type Operator } from "../../model/operators.js";
import { type Bounds, boundsOfValues, COUNT, signedBounds } from "../precision/bounds.js";
import type { LinearForm } from "../precision/linear-form.js";
import type { Precision } from "../precision/precision.js";
import { CONDITION, type Operation, resultType, type ValueType } from "../precision/value-types.js";
import type { ConstantTable, SplitConstant, StoredConstant } from "./constants.js";

/** Whole multiples of counts plus a constant, to be summed in i32. */
export interface IntegerSum {
  weights: LinearForm["weights"];
  offset?: SplitConstant;
}

/** `operands` are indices of earlier instructions. An integer sum may be compared with 0. */
export type Float32Instruction = ValueType &
  (
    | Literal
    | StoredConstant
    | { kind: "count" | "amount" | "variable"; index: number }
    | { kind: "integer"; sum: IntegerSum; comparison?: Operator }
    | { kind: "apply"; operation: Operation; operands: number[] }
  );

/** What all the code of one kernel shares, and adds to. */
export interface CodeContext {
  precision: Precision;
  constants: ConstantTable;
  /** The greatest total weight of an integer sum so far. It lowers the limit on counts. */
  heaviestSum: number;
}

const OF_ANY_LENGTH = new Set(["add", "multiply", "min", "max", "and", "or", "xor"]);

/** The code of one function, which grows as formulas are added. */
export class Float32Code {
  readonly instructions: Float32Instruction[] = [];

  /** Given their bounds, the code reads real amounts in place of the path's counts. */
  constructor(
    private readonly context: CodeContext,
    private readonly amounts?: Bounds,
  ) {}

  /** Adds a formula's stable form, and gives the index of the instruction that has its value. */
  add(formula: Expression): number {
    return this.indexOf(this.context.precision.stable.of(formula));
  }

  /** The expression in integer arithmetic, if it is a linear form. */
  integerSum(node: Expression): IntegerSum | undefined {
    const { context } = this;
    const form = context.precision.facts.integerFormOf(node);
    if (!form) return undefined;
    const weight = [...form.weights.values()].reduce((total, each) => total + Math.abs(each), 0);
    context.heaviestSum = Math.max(context.heaviestSum, weight);
    return { weights: form.weights, offset: form.offset && context.constants.split(form.offset) };
  }

  private readonly indexOf = memoised<number>((node): number => {
    const { constants, precision } = this.context;
    if (node.kind === "number" && Number.isInteger(node.value) && Math.abs(node.value) < 2 ** 24) {
      return this.push({
        ...node,
        type: "f32",
        bounds: { ...boundsOfValues([node.value]), isWhole: true },
      });
    }
    if (isConstant(node)) return this.push(constants.value(node));
    if (node.kind === "apply") return this.inIntegers(node) ?? this.application(node);
    const { index } = node as Slot;
    const kind = node.kind === "variable" ? node.kind : this.amounts ? "amount" : "count";
    const bounds =
      kind === "variable" ? precision.facts.variables[index].bounds : (this.amounts ?? COUNT);
    return this.push({ kind, index, type: "f32", bounds });
  });

  private push(instruction: Float32Instruction): number {
    return this.instructions.push(instruction) - 1;
  }

  private operate(operation: Operation, operands: number[]): number {
    const types = operands.map((operand) => this.instructions[operand]);
    return this.push({ ...resultType(operation, types), kind: "apply", operation, operands });
  }

  /** An f32 would round counts from 2^24 on. */
  private inIntegers(node: Application): number | undefined {
    const { operator, operands } = node;
    const { facts } = this.context.precision;
    if (this.amounts || facts.stableCalls.has(node)) return undefined;
    const compares = isComparison(operator);
    if (!compares && operator !== "subtract" && !(operator === "add" && facts.mayCancel(node)))
      return undefined;
    const sum = this.integerSum(compares ? apply("subtract", operands) : node);
    if (!sum) return undefined;
    if (compares) return this.push({ ...CONDITION, kind: "integer", sum, comparison: operator });
    const isWhole = !sum.offset || "value" in sum.offset;
    const bounds = { ...signedBounds(isWhole ? 0 : -53, 31), isWhole };
    return this.push({ kind: "integer", sum, type: "f32", bounds });
  }

  private application(node: Application): number {
    const { constants, precision } = this.context;
    const stable = precision.facts.stableCalls.get(node);
    if (stable) return this.operate(stable.name, stable.operands.map(this.indexOf));
    const { operator, operands } = node;
    const values = operands.map(this.indexOf);
    if (operator === "power" && isConstant(operands[1])) {
      const halves = constants.halves(operands[1]).map((half) => this.push(half));
      return this.operate("fixedPower", [values[0], ...halves]);
    }
    if (operator === "piecewise") {
      return values.reduceRight((rest, value, at) =>
        at % 2 === 0 ? this.operate(operator, [value, values[at + 1], rest]) : rest,
      );
    }
    const isLoneCondition = values.length === 1 && isLogical(operator);
    if (!OF_ANY_LENGTH.has(operator) || isLoneCondition) return this.operate(operator, values);
    return values.reduce((left, right) => this.operate(operator, [left, right]));
  }
}
