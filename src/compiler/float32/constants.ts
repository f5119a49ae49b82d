// The constants that a 32-bit path reads. The host evaluates them in f64, for each parameter set.
import { type Column, columnEvaluator, entriesOf, entryOf } from "../../model/columns.js";
import { type Expression, memoised } from "../../model/expression.js";
import { type Network, parameterSetWidth, placeInSet } from "../../model/network.js";
import { boundsOfValues, fitsF32 } from "../precision/bounds.js";
import type { ValueType } from "../precision/value-types.js";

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

/**
 * A constant as an integer and what is left over, so that counts meet it without rounding. It is a
 * whole `value` that the model's text fixes, or else an i32 in `word` and an f32 in the next word.
 */
export type SplitConstant = { value: number } | { word: number };

/** An f32 in one word; or, if wide, a fraction in `word` and an exponent in the next. */
export type StoredConstant = ValueType & { kind: "constant"; word: number };

/** Evaluates expressions at the start of every parameter set of a job. */
export function setEvaluator(
  network: Network,
  parameterSets: Float64Array,
): (node: Expression) => Column {
  const width = parameterSetWidth(network);
  return columnEvaluator((leaf) => {
    if (leaf.kind === "time") return 0;
    const place = placeInSet(network, leaf);
    if (parameterSets.length === width) return parameterSets[place];
    return new Float64Array(parameterSets.length / width).map(
      (_, set) => parameterSets[set * width + place],
    );
  });
}

/** The 32-bit words of a path's constants. Values are data, so new ones compile nothing. */
export class ConstantTable {
  /** Each gives its word for the index of a parameter set. */
  readonly words: ((set: number) => number)[] = [];

  /** By its first word, the value of each wide constant, for a backend that has f64. */
  readonly wideValues = new Map<number, (set: number) => number>();

  constructor(readonly evaluate: (node: Expression) => Column) {}

  /** Gives the index of a new word. */
  add(column: Column, encode: (value: number) => number): number {
    return this.words.push((set) => encode(entryOf(column, set))) - 1;
  }

  readonly value = memoised<StoredConstant>((node) => this.store(this.evaluate(node)));

  /** A constant's leading 12 bits, whose product with a small integer is exact, and the rest. */
  readonly halves = memoised<StoredConstant[]>((node) => {
    const column = this.evaluate(node);
    const leading = (value: number): number => realOfWord(wordOfReal(value) & 0xfffff000);
    const rest = (value: number): number => (Number.isFinite(value) ? value - leading(value) : 0);
    return [leading, rest].map((part) =>
      this.store(typeof column === "number" ? part(column) : column.map(part)),
    );
  });

  /** For a constant that fits an i32 in every parameter set. */
  split(node: Expression): SplitConstant {
    const column = this.evaluate(node);
    if (typeof column === "number" && Number.isInteger(column) && isWrittenOut(node))
      return { value: column };
    const word = this.add(column, Math.round);
    this.add(column, (value) => wordOfReal(value - Math.round(value)));
    return { word };
  }

  private store(column: Column): StoredConstant {
    const bounds = boundsOfValues(entriesOf(column));
    if (fitsF32(bounds))
      return { kind: "constant", type: "f32", bounds, word: this.add(column, wordOfReal) };
    const word = this.add(column, (value) => wordOfReal(wideParts(value)[0]));
    this.add(column, (value) => wideParts(value)[1]);
    this.wideValues.set(word, (set) => entryOf(column, set));
    return { kind: "constant", type: "wide", word };
  }
}

/** Whether the model's text fixes the value. Deep nodes may be shared, and are not followed. */
function isWrittenOut(node: Expression, depth = 3): boolean {
  if (node.kind !== "apply") return node.kind === "number";
  return depth > 0 && node.operands.every((operand) => isWrittenOut(operand, depth - 1));
}
