// Prints the compiler's 32-bit code as WGSL functions of a path.
import { wordOfReal } from "../../../../compiler/float32/constants.js";
import {
  type CodeContext,
  Float32Code,
  type Float32Instruction,
  type IntegerSum,
} from "../../../../compiler/float32/instructions.js";
import type { Bounds } from "../../../../compiler/precision/bounds.js";
import type { Expression } from "../../../../model/expression.js";
import { comparisonSigns } from "../../../../model/operators.js";
import { asRealOr, printOperation, type WgslValue } from "./values.js";

/** Shader compilers limit the depth of an expression. */
export function balancedSum(terms: string[]): string {
  if (terms.length <= 8) return terms.join(" + ");
  const half = terms.length >> 1;
  return `(${balancedSum(terms.slice(0, half))}) + (${balancedSum(terms.slice(half))})`;
}

export const constantAt = (word: number): string => `state.constants[${word}]`;

/** Makes generated code read each constant from the parameter set's buffer, and not from the path's own copy. */
export function withSetConstants(code: string): string {
  return code.replace(/\bstate\.constants\[(\d+)\]/g, "constantOfSet($1u)");
}

/** An exact i32, and the f32 of at most a half that completes it. */
interface WholeValue {
  whole: string;
  rest: string;
}

/** Writes one WGSL function of `state: Path`; no value is computed twice. */
export class FunctionWriter {
  private readonly code: Float32Code;
  /** By instruction. */
  private readonly values: WgslValue[] = [];
  private readonly names = new Map<string, string>();

  /** Given their bounds, the function reads real `amounts` in place of the path's counts. */
  constructor(
    context: CodeContext,
    private readonly amounts?: Bounds,
  ) {
    this.code = new Float32Code(context, amounts);
  }

  /** The instructions so far. */
  get length(): number {
    return this.values.length;
  }

  value(formula: Expression): WgslValue {
    const result = this.code.add(formula);
    for (const instruction of this.code.instructions.slice(this.values.length)) {
      this.values.push({ ...instruction, code: this.name(this.print(instruction)) });
    }
    return this.values[result];
  }

  /** The expression in integer arithmetic, if it is a linear form. */
  whole(node: Expression): WholeValue | undefined {
    const sum = this.code.integerSum(node);
    return sum && this.printSum(sum);
  }

  /** The function, with `ending` after all the values asked for so far. */
  finish(signature: string, ending: string[], opening: string[] = []): string {
    return `fn ${signature} {\n${this.body(ending, opening)}}\n`;
  }

  /** The same function's statements alone. */
  body(ending: string[], opening: string[] = []): string {
    const lets = [...this.names].map(([code, name]) => `let ${name} = ${code};`);
    return [...opening, ...lets, ...ending].map((line) => `  ${line}\n`).join("");
  }

  /** The function, returning an array. WGSL has no empty arrays, so an empty one holds a zero. */
  finishArray(name: string, elementType: string, elements: string[]): string {
    const type = `array<${elementType}, ${Math.max(1, elements.length)}>`;
    const parameters = this.amounts ? "state: Path, amounts: Amounts" : "state: Path";
    return this.finish(`${name}(${parameters}) -> ${type}`, [
      `return ${type}(${elements.join(", ")});`,
    ]);
  }

  /** Gives a piece of WGSL a name, after all the values asked for so far. */
  name(code: string): string {
    if (/^v\d+$/.test(code)) return code;
    if (!this.names.has(code)) this.names.set(code, `v${this.names.size}`);
    return this.names.get(code) as string;
  }

  private printSum({ weights, offset }: IntegerSum): WholeValue {
    const terms = [...weights].map(
      ([species, weight]) => `${weight === 1 ? "" : `(${weight}) * `}state.counts[${species}]`,
    );
    const counts = balancedSum(terms) || "0";
    if (!offset || "value" in offset)
      return { whole: this.name(offset ? `${counts} + (${offset.value})` : counts), rest: "0.0" };
    return {
      whole: this.name(`${counts} + bitcast<i32>(${constantAt(offset.word)})`),
      rest: `bitcast<f32>(${constantAt(offset.word + 1)})`,
    };
  }

  private print(instruction: Float32Instruction): string {
    switch (instruction.kind) {
      case "number":
        return `f32(${instruction.value})`;
      case "constant": {
        const [first, second] = [instruction.word, instruction.word + 1].map(constantAt);
        return instruction.type === "wide"
          ? `wideConstant(${first}, ${second})`
          : `bitcast<f32>(${first})`;
      }
      case "count":
        return `f32(state.counts[${instruction.index}])`;
      case "amount":
        return `amounts[${instruction.index}]`;
      case "variable":
        return `state.variables[${instruction.index}]`;
      case "integer": {
        const { whole, rest } = this.printSum(instruction.sum);
        const sum = rest === "0.0" ? `f32(${whole})` : `(f32(${whole}) + ${rest})`;
        return instruction.comparison
          ? `${sum} ${comparisonSigns[instruction.comparison]} 0.0`
          : sum;
      }
      case "apply": {
        const operands = instruction.operands.map((operand) => this.values[operand]);
        return printOperation(instruction.operation, operands, instruction);
      }
    }
  }
}

/**
 * A WGSL function from a path to an f32 for each formula. `otherwise` stands for a value that is
 * undefined or beyond f32. Given the bounds of `amounts`, the function takes those too.
 */
export function listFunction(
  name: string,
  formulas: readonly Expression[],
  context: CodeContext,
  { otherwise, amounts }: { otherwise: number; amounts?: Bounds },
): string {
  const writer = new FunctionWriter(context, amounts);
  const codes = formulas.map((formula) => asRealOr(writer.value(formula), otherwise));
  return writer.finishArray(name, "f32", codes);
}

/** A WGSL function from a path to these numbers. They are data, so new ones compile nothing. */
export function dataFunction(
  name: string,
  values: readonly number[],
  context: CodeContext,
): string {
  const codes = values.map(
    (value) => `bitcast<f32>(${constantAt(context.constants.add(value, wordOfReal))})`,
  );
  return new FunctionWriter(context).finishArray(name, "f32", codes);
}
