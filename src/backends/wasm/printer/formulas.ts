// Prints the compiler's 32-bit code as instructions on the state of a path.
import { isConstant } from "../../../model/analysis/dependencies.js";
import {
  Float32Code,
  type Float32Instruction,
  type IntegerSum,
} from "../../../compiler/float32/instructions.js";
import { type Expression, memoised } from "../../../model/expression.js";
import { type FloatInstruction, Integers, type Mask, Reals } from "../assembler/vectors.js";
import type { KernelCode } from "./kernel-code.js";
import { conditionOf, realsOf, vectorOperation, type VectorValue } from "./operations.js";

/** Where a formula finds its inputs. */
export interface VectorState {
  count(species: number): Integers;
  variable(index: number): Reals;
}

/** No rate may reach this size, and a smaller one than the second is 0. */
export const [LARGEST_RATE, LEAST_RATE] = [2 ** 120, 2 ** -124];

/** Rates in f32, and the lanes in which they are all finite and not negative, if that is in doubt. */
export interface VectorRates {
  rates: Reals[];
  areSound?: Mask;
}

/**
 * Formulas at one state: no value is computed twice. The values are locals, so a writer serves only
 * within the branch or the loop's body in which it was made.
 */
export class FormulaWriter {
  private readonly code: Float32Code;
  /** By instruction. */
  private readonly values: VectorValue[] = [];
  private readonly state: VectorState;
  private readonly realCount = memoised<Reals, number>((at) => this.state.count(at).toReals());

  constructor(
    private readonly kernel: KernelCode,
    { count, variable }: VectorState,
  ) {
    this.code = new Float32Code(kernel.model);
    this.state = { count: memoised(count), variable: memoised(variable) };
  }

  condition(formula: Expression): Mask {
    return conditionOf(this.value(formula));
  }

  /** In f32. `otherwise` stands for a value that is undefined or too large. */
  real(formula: Expression, otherwise: number): Reals {
    return this.narrowed(this.value(formula), otherwise);
  }

  /** `tolerance` gives the least value of each rate that still counts as 0. */
  propensities(tolerance?: (at: number) => Reals): VectorRates {
    const { reactions } = this.kernel.model.network;
    return this.rates(
      reactions.map(({ propensity }) => propensity),
      tolerance,
    );
  }

  /** A formula for each reaction. That of a reaction of mass action must be its propensity. */
  rates(formulas: readonly Expression[], tolerance?: (at: number) => Reals): VectorRates {
    const checks: Mask[] = [];
    let largestTotal = 0;
    const rates = formulas.map((formula, at) => {
      const value = this.value(formula);
      const rate = this.narrowed(value, -1);
      if (value.type !== "wide") largestTotal += 2 ** value.bounds.most;
      if (value.type !== "wide" && (!value.bounds.mayBeNegative || this.isMassAction(at)))
        return rate;
      checks.push(rate.isAtLeast(tolerance?.(at) ?? 0));
      return tolerance ? rate.max(0) : rate;
    });
    const mayOverflow = largestTotal + checks.length * LARGEST_RATE >= 2 ** 127;
    if (mayOverflow) checks.push(rates.reduce((sum, rate) => sum.add(rate)).isBelow(2 ** 127));
    const areSound = checks.length > 0 ? checks.reduce((all, each) => all.and(each)) : undefined;
    return { rates, areSound };
  }

  /** Bounds alone cannot show that k P (P - 1) is never negative. */
  private isMassAction(reaction: number): boolean {
    const { network, precision } = this.kernel.model;
    const law = network.model.massAction[network.order[reaction]];
    if (!law || !isConstant(law.constant)) return false;
    return precision.facts.always(law.constant, (value) => value >= 0);
  }

  private narrowed(value: VectorValue, otherwise: number): Reals {
    if (value.type !== "wide") return realsOf(value);
    const narrow = realsOf(value).narrow();
    const size = narrow.abs();
    return narrow
      .constant(otherwise)
      .or(size.isBelow(LARGEST_RATE), narrow.where(size.isAtLeast(LEAST_RATE)));
  }

  private value(formula: Expression): VectorValue {
    const result = this.code.add(formula);
    const { instructions } = this.code;
    for (let at = this.values.length; at < instructions.length; at++)
      this.values.push({ ...instructions[at], vector: this.print(instructions[at]) });
    return this.values[result];
  }

  private printSum({ weights, offset }: IntegerSum): Reals {
    const { kernel } = this;
    const isStored = offset && "word" in offset;
    let sum = isStored
      ? kernel.constant(offset.word)
      : Integers.of(kernel.code, offset?.value ?? 0);
    for (const [species, weight] of weights)
      sum = sum.addMultiple(this.state.count(species), weight);
    const real = sum.toReals();
    return isStored ? real.add(kernel.constant(offset.word + 1).asReals()) : real;
  }

  private print(instruction: Float32Instruction): Reals | Mask {
    const { kernel } = this;
    switch (instruction.kind) {
      case "number":
        return Reals.of(kernel.code, instruction.value);
      case "constant":
        return instruction.type === "wide"
          ? kernel.wideConstant(instruction.word)
          : kernel.constant(instruction.word).asReals();
      case "count":
      case "amount":
        return this.realCount(instruction.index);
      case "variable":
        return this.state.variable(instruction.index);
      case "integer": {
        const sum = this.printSum(instruction.sum);
        const { comparison } = instruction;
        return comparison ? sum.compare(comparison as FloatInstruction, 0) : sum;
      }
      case "apply": {
        const operands = instruction.operands.map((operand) => this.values[operand]);
        return vectorOperation(instruction.operation, operands, instruction);
      }
    }
  }
}
