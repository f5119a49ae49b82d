// Expressions as JavaScript. Only numbers and fixed words are printed: no text of the user's is.
import type { Application, Expression } from "../../../model/expression.js";
import { comparisonSigns, factorial } from "../../../model/operators.js";

export function printNumber(value: number): string {
  if (Object.is(value, -0)) return "(-0)";
  return value < 0 ? `(${Number(value)})` : `${Number(value)}`;
}

/** Engines parse nested conditionals by recursion, so a long table is printed in parts. */
const OPERANDS_IN_A_PART = 100;

function printPiecewise(operands: string[]): string {
  const parts: string[] = [];
  let at = 0;
  for (; at + OPERANDS_IN_A_PART < operands.length; at += OPERANDS_IN_A_PART) {
    parts.push(printCases([...operands.slice(at, at + OPERANDS_IN_A_PART), "null"]));
  }
  const rest = printCases(operands.slice(at));
  return at === 0 ? rest : [...parts, rest].map((part) => `(${part})`).join(" ?? ");
}

function printCases(operands: string[]): string {
  const last = operands.length - 1;
  const cases = operands.map((text, at) =>
    at % 2 === 1 ? `${text} !== 0 ? ${operands[at - 1]} : ` : "",
  );
  return cases.join("") + operands[last];
}

function printApplication({ operator, operands: nodes }: Application, operands: string[]): string {
  const [first, second] = operands;
  const truths = operands.map((text) => `(${text} !== 0)`);
  const sign = comparisonSigns[operator];
  if (sign !== undefined) return `${first} ${sign} ${second} ? 1 : 0`;
  switch (operator) {
    case "add":
      return operands.join(" + ") || "0";
    case "subtract":
      return `${first} - ${second}`;
    case "multiply":
      return operands.join(" * ") || "1";
    case "divide":
      return `${first} / ${second}`;
    case "negate":
      return `-${first}`;
    case "power": {
      const isSquare = nodes[1].kind === "number" && nodes[1].value === 2;
      return isSquare ? `${first} * ${first}` : `${first} ** ${second}`;
    }
    case "remainder":
      return `${first} % ${second}`;
    case "factorial":
      return `factorial(${first})`;
    case "and":
      return `${truths.join(" && ") || "true"} ? 1 : 0`;
    case "or":
      return `${truths.join(" || ") || "false"} ? 1 : 0`;
    case "xor":
      return ["0", ...truths].join(" ^ ");
    case "not":
      return `${first} === 0 ? 1 : 0`;
    case "piecewise":
      return printPiecewise(operands);
    default:
      if (!Object.hasOwn(Math, operator))
        throw new TypeError("An expression has no known operator.");
      return `Math.${operator}(${operands.join(", ")})`;
  }
}

/** A run of statements in which each node is computed once. Time is the variable `t`. */
export class StatementBlock {
  readonly lines: string[] = [];
  private readonly names = new Map<Expression, string>();

  /** `read` gives the text for a node that is not to be computed here, as every slot is. */
  constructor(private readonly read: (node: Expression) => string | undefined) {}

  /** Adds what computes `node`, and gives the text that then stands for its value. */
  value(node: Expression): string {
    let name = this.names.get(node);
    if (name === undefined) {
      name = this.read(node) ?? this.compute(node);
      this.names.set(node, name);
    }
    return name;
  }

  assign(target: string, node: Expression): void {
    const value = this.value(node);
    this.lines.push(`${target} = ${value};`);
  }

  get text(): string {
    return this.lines.join("\n");
  }

  private compute(node: Expression): string {
    if (node.kind === "number") return printNumber(node.value);
    if (node.kind !== "apply") return "t";
    const operands = node.operands.map((operand) => this.value(operand));
    const name = `n${this.lines.length}`;
    this.lines.push(`const ${name} = ${printApplication(node, operands)};`);
    return name;
  }
}

/** Runs `body` with `bindings` as constants around it, and gives what it returns. */
export function instantiate<Result>(body: string, bindings: Record<string, unknown> = {}): Result {
  const all = { factorial, ...bindings };
  const source = `"use strict"; const { ${Object.keys(all).join(", ")} } = bindings;\n${body}`;
  return new Function("bindings", source)(all) as Result;
}
