// Compiles lists of formulas to JavaScript: as one straight function, and as a loop over shared shapes.
import {
  type Application,
  type Expression,
  straightLine,
  type StraightLineCode,
} from "../../model/expression.js";
import { instantiate, printCode } from "./printer.js";

/** Where a node's value lies in a path's values, or undefined if it has to be computed. */
export type Placer = (node: Expression) => number | undefined;

type ComputeAll = (values: Float64Array, time: number, out: Float64Array) => void;

type ComputeSome = (
  values: Float64Array,
  time: number,
  out: Float64Array,
  indices: Int32Array,
) => void;

/** A list of expressions, compiled. Formula i writes to `out[i]`. */
export interface Formulas {
  readonly count: number;
  all: ComputeAll;
  /** Computes the formulas that `indices` name. */
  some: ComputeSome;
  one(values: Float64Array, time: number, index: number): number;
}

/** Engines do not optimise a function much longer than this. */
const MOST_STRAIGHT_NODES = 2000;

/** This many shapes stand inside the loop; any others are called. */
const MOST_INLINE_SHAPES = 24;

/** A sum of more terms is a loop over them, and is computed once for all formulas that read it. */
const MOST_WRITTEN_TERMS = 48;

class LongSums {
  /** A sum that was computed in an earlier round is out of date. */
  round = 0;
  private readonly indices = new Map<Expression, number>();
  private readonly sums: { terms: Formulas; out: Float64Array; round: number; value: number }[] =
    [];

  constructor(private readonly placeOf: Placer) {}

  indexOf(node: Application): number {
    const known = this.indices.get(node);
    if (known !== undefined) return known;
    const terms = compileFormulas(
      straightLine(node.operands, (term) => this.placeOf(term) !== undefined),
      this.placeOf,
    );
    this.indices.set(node, this.sums.length);
    return this.sums.push({ terms, out: new Float64Array(terms.count), round: -1, value: NaN }) - 1;
  }

  total(index: number, values: Float64Array, time: number): number {
    const sum = this.sums[index];
    if (sum.round === this.round) return sum.value;
    const { out } = sum;
    sum.terms.all(values, time, out);
    let value = 0;
    for (let at = 0; at < out.length; at++) value += out[at];
    sum.round = this.round;
    return (sum.value = value);
  }
}

export function compileFormulas(code: StraightLineCode, placeOf: Placer): Formulas {
  const expressions = code.results.map((result) => code.instructions[result].node);
  const count = expressions.length;
  const some = compileByShape(expressions, placeOf);
  const everyIndex = Int32Array.from(expressions, (_, index) => index);
  const isSmall = Math.max(count, code.instructions.length) < MOST_STRAIGHT_NODES;
  const oneIndex = new Int32Array(1);
  const scratch = new Float64Array(count);
  return {
    count,
    some,
    all: isSmall
      ? compileStraight(code, placeOf)
      : (values, time, out) => some(values, time, out, everyIndex),
    one(values, time, index) {
      oneIndex[0] = index;
      some(values, time, scratch, oneIndex);
      return scratch[index];
    },
  };
}

function compileStraight(code: StraightLineCode, placeOf: Placer): ComputeAll {
  const read = (node: Expression): string | undefined =>
    placeOf(node) === undefined ? undefined : `v[${placeOf(node)}]`;
  return instantiate(`return (v, t, out) => {\n${printCode(code, read, (at) => `out[${at}]`)}\n};`);
}

/**
 * Formulas that differ only in what they read share one piece of code, and keep their places and
 * literals in tables. A rule-based network has a handful of shapes, however many reactions it has.
 */
function compileByShape(expressions: readonly Expression[], placeOf: Placer): ComputeSome {
  const shapes = new Map<string, number>();
  const shapeOf = new Int32Array(expressions.length);
  const starts = new Int32Array(expressions.length);
  const operands: number[] = [];
  const literals: number[] = [];
  const sums = new LongSums(placeOf);
  const isInput = (node: Application): boolean =>
    placeOf(node) !== undefined ||
    (node.operator === "add" && node.operands.length > MOST_WRITTEN_TERMS);
  expressions.forEach((expression, index) => {
    const start = (starts[index] = operands.length);
    const operand = (value: number): string => `operands[at + ${operands.push(value) - 1 - start}]`;
    const read = (node: Expression): string | undefined => {
      if (node.kind === "number") return `literals[${operand(literals.push(node.value) - 1)}]`;
      const place = placeOf(node);
      if (place !== undefined) return `v[${operand(place)}]`;
      return node.kind === "apply" ? `sums.total(${operand(sums.indexOf(node))}, v, t)` : undefined;
    };
    const text = printCode(straightLine([expression], isInput), read, () => "out[index]");
    shapeOf[index] = shapes.get(text) ?? shapes.size;
    shapes.set(text, shapeOf[index]);
  });

  const texts = [...shapes.keys()];
  const inline = texts.slice(0, MOST_INLINE_SHAPES);
  const called = texts.slice(MOST_INLINE_SHAPES);
  return instantiate(
    `const called = [${called.map((text) => `(v, t, out, index, at) => {\n${text}\n}`).join(",\n")}];
    return (v, t, out, indices) => {
      sums.round++;
      for (let next = 0; next < indices.length; next++) {
        const index = indices[next];
        const at = starts[index];
        switch (shapeOf[index]) {
          ${inline.map((text, shape) => `case ${shape}: {\n${text}\nbreak; }`).join("\n")}
          default: called[shapeOf[index] - ${inline.length}](v, t, out, index, at);
        }
      }
    };`,
    {
      sums,
      shapeOf,
      starts,
      operands: Int32Array.from(operands),
      literals: Float64Array.from(literals),
    },
  );
}
