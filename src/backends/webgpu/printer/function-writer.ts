import { type Application, apply, type Expression, memoised } from "../../../model/expression.js";
import { comparisonSigns } from "../../../model/operators.js";
import type { Precision } from "../../../compiler/precision/precision.js";
import {
  type Bounds,
  boundsOfValues,
  COUNT,
  signedBounds,
} from "../../../compiler/precision/bounds.js";
import type { ConstantTable } from "./constants.js";
import { heftOf, type LinearForm } from "../../../compiler/linear-form.js";
import { choice, operation, truth, type WgslValue } from "./values.js";

/** What all the generated functions of one shader share. */
export class ShaderContext {
  /** The heaviest linear form that is summed in integers; it lowers the limit on counts. */
  heft = 1;
  /** Whether any formula's error is bounded on the device. */
  isWatched = false;

  constructor(
    readonly constants: ConstantTable,
    readonly variableBounds: readonly Bounds[],
    readonly precision: Precision,
  ) {}
}

/** An exact integer, and the f32 of at most a half that completes it. */
export interface WholeValue {
  whole: string;
  rest: string;
}

const OF_ANY_LENGTH = new Set(["add", "multiply", "min", "max", "and", "or", "xor"]);

export function weightedSum({ weights }: LinearForm): string {
  const terms = [...weights].map(([species, weight]) =>
    weight === 1 ? `state.counts[${species}]` : `(${weight}) * state.counts[${species}]`,
  );
  return balancedSum(terms.length > 0 ? terms : ["0"]);
}

/** Shader compilers limit the depth of an expression. */
export function balancedSum(terms: string[]): string {
  if (terms.length <= 8) return terms.join(" + ");
  const half = terms.length >> 1;
  return `(${balancedSum(terms.slice(0, half))}) + (${balancedSum(terms.slice(half))})`;
}

/** Writes the body of one WGSL function of `state: Path`; no value is computed twice. */
export class FunctionWriter {
  private readonly names = new Map<string, string>();
  private readonly written = memoised<WgslValue>((node) => this.named(this.write(node)));

  /** Given their sizes, the function reads real `amounts` in place of the path's counts. */
  constructor(
    private readonly vocabulary: ShaderContext,
    private readonly amounts?: Bounds,
  ) {}

  /** A formula's value, by way of its stable form. */
  value(formula: Expression): WgslValue {
    return this.written(this.vocabulary.precision.stable.of(formula));
  }

  /** The function, with `ending` after all the values asked for so far. */
  finish(signature: string, ending: string[], opening: string[] = []): string {
    const lets = [...this.names].map(([code, name]) => `let ${name} = ${code};`);
    return `fn ${signature} {\n${[...opening, ...lets, ...ending].map((line) => `  ${line}\n`).join("")}}\n`;
  }

  /** The expression in integer arithmetic, if it is a linear form. */
  whole(node: Expression): WholeValue | undefined {
    const { vocabulary } = this;
    const form = vocabulary.precision.facts.integerFormOf(node);
    if (!form) return undefined;
    const offset = form.offset && vocabulary.constants.split(form.offset);
    vocabulary.heft = Math.max(vocabulary.heft, heftOf(form));
    const whole = this.name(weightedSum(form) + (offset ? ` + ${offset.whole}` : ""));
    return { whole, rest: offset?.rest ?? "0.0" };
  }

  private name(code: string): string {
    if (!this.names.has(code)) this.names.set(code, `v${this.names.size}`);
    return this.names.get(code) as string;
  }

  private named(value: WgslValue): WgslValue {
    return /^v\d+$/.test(value.code) ? value : { ...value, code: this.name(value.code) };
  }

  private write(node: Expression): WgslValue {
    const { constants, precision, variableBounds } = this.vocabulary;
    if (node.kind === "number" && Number.isInteger(node.value) && Math.abs(node.value) < 2 ** 24) {
      const bounds = { ...boundsOfValues([node.value]), isWhole: true };
      return { type: "f32", code: `f32(${node.value})`, bounds };
    }
    if (precision.facts.isConstant(node)) return constants.value(node);
    if (node.kind === "species") {
      if (this.amounts)
        return { type: "f32", code: `amounts[${node.index}]`, bounds: this.amounts };
      return { type: "f32", code: `f32(state.counts[${node.index}])`, bounds: COUNT };
    }
    if (node.kind === "variable") {
      const bounds = variableBounds[node.index];
      return { type: "f32", code: `state.variables[${node.index}]`, bounds };
    }
    const stable = precision.facts.stableCalls.get(node);
    if (stable) return operation(stable.name, stable.operands.map(this.written));
    return this.inIntegers(node as Application) ?? this.application(node as Application);
  }

  /** Counts are subtracted and compared as integers, since f32 would round them from 2^24 on. */
  private inIntegers(node: Application): WgslValue | undefined {
    const { operator, operands } = node;
    if (this.amounts) return undefined;
    const sign = comparisonSigns[operator];
    const isMixedSum = operator === "add" && this.vocabulary.precision.facts.mayCancel(node);
    if (!sign && operator !== "subtract" && !isMixedSum) return undefined;
    const gap = this.whole(apply(sign ? "subtract" : operator, operands));
    if (!gap) return undefined;
    const isWhole = gap.rest === "0.0";
    const code = isWhole ? `f32(${gap.whole})` : `(f32(${gap.whole}) + ${gap.rest})`;
    if (sign) return truth(`${code} ${sign} 0.0`);
    return { type: "f32", code, bounds: { ...signedBounds(isWhole ? 0 : -53, 31), isWhole } };
  }

  private application({ operator, operands }: Application): WgslValue {
    const values = operands.map(this.written);
    if (operator === "power" && this.vocabulary.precision.facts.isConstant(operands[1])) {
      return operation("fixedPower", [values[0], ...this.vocabulary.constants.halves(operands[1])]);
    }
    if (operator === "piecewise") return this.piecewise(values);
    if (!OF_ANY_LENGTH.has(operator)) return operation(operator, values);
    if (values.length === 1 && ["and", "or", "xor"].includes(operator)) {
      return operation(operator, values);
    }
    return values.reduce((left, right) => this.named(operation(operator, [left, right])));
  }

  private piecewise(values: WgslValue[]): WgslValue {
    let result = values[values.length - 1];
    for (let at = values.length - 3; at >= 0; at -= 2) {
      result = this.named(choice(values[at + 1], values[at], result));
    }
    return result;
  }
}
