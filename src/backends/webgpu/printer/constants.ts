import { type Column, columnEvaluator, entriesOf, entryOf } from "../../../model/columns.js";
import type { Expression } from "../../../model/expression.js";
import { type Network, parameterSetWidth } from "../../../model/network.js";
import { boundsOfValues, fitsF32 } from "../../../compiler/precision/bounds.js";
import type { WgslValue } from "./values.js";

const float = new Float32Array(1);
const floatWord = new Uint32Array(float.buffer);

export function wordOfReal(value: number): number {
  float[0] = value;
  return floatWord[0];
}

export function realOfWord(word: number): number {
  floatWord[0] = word;
  return float[0];
}

/** As in shaders/numerics/arithmetic.wgsl. */
const FAR = 2 ** 28;

function wideParts(value: number): [fraction: number, exponent: number] {
  if (Number.isNaN(value)) return [0.5, FAR + 1];
  if (value === 0) return [0, -FAR];
  if (!Number.isFinite(value)) return [0.5 * Math.sign(value), FAR];
  const exponent = Math.floor(Math.log2(Math.abs(value)));
  return [value / 2 ** exponent / 2, exponent + 1];
}

/** A constant as an integer and what is left over, so that counts meet it without rounding. */
export interface SplitConstant {
  whole: string;
  rest: string;
}

/** Evaluates expressions over parameters for every parameter set of a job. */
export function setEvaluator(
  network: Network,
  parameterSets: Float64Array,
): (node: Expression) => Column {
  const width = parameterSetWidth(network);
  return columnEvaluator((leaf) => {
    if (leaf.kind !== "parameter") throw new Error(`A constant cannot read ${leaf.kind}.`);
    if (parameterSets.length === width) return parameterSets[leaf.index];
    return new Float64Array(parameterSets.length / width).map(
      (_, row) => parameterSets[row * width + leaf.index],
    );
  });
}

/** Makes generated code read each constant from the parameter set's buffer, and not from the path's own copy. */
export function withSetConstants(code: string): string {
  return code.replace(/\bstate\.constants\[(\d+)\]/g, "rowConstant($1u)");
}

/** The words of `Path.constants`. Values are data, so new ones compile nothing. */
export class ConstantTable {
  /** Each gives its word for a parameter set. */
  readonly words: ((row: number) => number)[] = [];
  private readonly values = new Map<Expression, WgslValue>();
  private readonly halved = new Map<Expression, WgslValue[]>();

  constructor(readonly evaluate: (node: Expression) => Column) {}

  /** WGSL that reads a new word. */
  add(column: Column, encode: (value: number) => number): string {
    return `state.constants[${this.words.push((row) => encode(entryOf(column, row))) - 1}]`;
  }

  value(node: Expression): WgslValue {
    const value = this.values.get(node) ?? this.newValue(this.evaluate(node));
    this.values.set(node, value);
    return value;
  }

  /** A constant's leading 12 bits, whose product with a small integer is exact, and the rest. */
  halves(node: Expression): WgslValue[] {
    const column = this.evaluate(node);
    const leading = (value: number): number => realOfWord(wordOfReal(value) & 0xfffff000);
    const rest = (value: number): number => (Number.isFinite(value) ? value - leading(value) : 0);
    const halves =
      this.halved.get(node) ??
      [leading, rest].map((part) =>
        this.newValue(typeof column === "number" ? part(column) : column.map(part)),
      );
    this.halved.set(node, halves);
    return halves;
  }

  /** For a constant that fits an i32 in every parameter set. */
  split(node: Expression): SplitConstant {
    const column = this.evaluate(node);
    if (typeof column === "number" && Number.isInteger(column) && isWrittenOut(node)) {
      return { whole: `(${column})`, rest: "0.0" };
    }
    return {
      whole: `bitcast<i32>(${this.add(column, Math.round)})`,
      rest: `bitcast<f32>(${this.add(column, (value) => wordOfReal(value - Math.round(value)))})`,
    };
  }

  private newValue(column: Column): WgslValue {
    const bounds = boundsOfValues(entriesOf(column));
    if (fitsF32(bounds)) {
      return { type: "f32", code: `bitcast<f32>(${this.add(column, wordOfReal)})`, bounds };
    }
    const fraction = this.add(column, (value) => wordOfReal(wideParts(value)[0]));
    const exponent = this.add(column, (value) => wideParts(value)[1]);
    return { type: "Wide", code: `wideConstant(${fraction}, ${exponent})` };
  }
}

/** Whether the model's text fixes the value. Deep nodes may be shared, and are not followed. */
function isWrittenOut(node: Expression, depth = 3): boolean {
  if (node.kind !== "apply") return node.kind === "number";
  return depth > 0 && node.operands.every((operand) => isWrittenOut(operand, depth - 1));
}
