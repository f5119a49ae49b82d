// Expressions as JavaScript. Only numbers and fixed words are printed: no text of the user's is.
import type {
  Application,
  Expression,
  Instruction,
  StraightLineCode,
} from "../../model/expression.js";
import { comparisonSigns, factorial, type Operator } from "../../model/operators.js";

export function printNumber(value: number): string {
  if (Object.is(value, -0)) return "(-0)";
  // `NaN` and `Infinity` are globals, and a variable that may hold one is boxed.
  if (!Number.isFinite(value)) return `(${Math.sign(value) || 0} / 0)`;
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

const truthsOf = (operands: string[]): string[] => operands.map((text) => `(${text} !== 0)`);

/** The operators that are neither comparisons nor functions of `Math`. */
const codes: Partial<Record<Operator, (operands: string[]) => string>> = {
  add: (operands) => operands.join(" + ") || "0",
  subtract: ([x, y]) => `${x} - ${y}`,
  multiply: (operands) => operands.join(" * ") || "1",
  divide: ([x, y]) => `${x} / ${y}`,
  negate: ([x]) => `-${x}`,
  power: ([x, y]) => `${x} ** ${y}`,
  remainder: ([x, y]) => `${x} % ${y}`,
  factorial: ([x]) => `factorial(${x})`,
  and: (operands) => `${truthsOf(operands).join(" && ") || "true"} ? 1 : 0`,
  or: (operands) => `${truthsOf(operands).join(" || ") || "false"} ? 1 : 0`,
  xor: (operands) => ["0", ...truthsOf(operands)].join(" ^ "),
  not: ([x]) => `${x} === 0 ? 1 : 0`,
  piecewise: printPiecewise,
};

function printApplication({ operator, operands: nodes }: Application, operands: string[]): string {
  const [x, y] = operands;
  const sign = comparisonSigns[operator];
  if (sign !== undefined) return `${x} ${sign} ${y} ? 1 : 0`;
  const isSquare = operator === "power" && nodes[1].kind === "number" && nodes[1].value === 2;
  if (isSquare) return `${x} * ${x}`;
  if (codes[operator]) return codes[operator](operands);
  if (!Object.hasOwn(Math, operator)) throw new TypeError("An expression has no known operator.");
  return `Math.${operator}(${operands.join(", ")})`;
}

/**
 * Statements that assign each result of the code to its target. `read` gives the text for an input,
 * and may leave a number to be written out. Time is the variable `t`.
 */
export function printCode(
  { instructions, results }: StraightLineCode,
  read: (input: Expression) => string | undefined,
  targetOf: (result: number) => string,
): string {
  const [lines, names]: string[][] = [[], []];
  const print = ({ node, operands }: Instruction): string => {
    if (!operands) return read(node) ?? (node.kind === "number" ? printNumber(node.value) : "t");
    const name = `n${lines.length}`;
    const inputs = operands.map((operand) => names[operand]);
    lines.push(`const ${name} = ${printApplication(node, inputs)};`);
    return name;
  };
  results.forEach((result, at) => {
    while (names.length <= result) names.push(print(instructions[names.length]));
    lines.push(`${targetOf(at)} = ${names[result]};`);
  });
  return lines.join("\n");
}

/** Runs `body` with `bindings` as constants around it, and gives what it returns. */
export function instantiate<Result>(body: string, bindings: Record<string, unknown> = {}): Result {
  const all = { factorial, ...bindings };
  const source = `"use strict"; const { ${Object.keys(all).join(", ")} } = bindings;\n${body}`;
  return new Function("bindings", source)(all) as Result;
}

/**
 * A function with a hot loop over some fixed arrays. V8 takes an array's address and length for
 * constants only if it is read from the closure before the loop, so each gets a local name first.
 */
export function instantiateLoop<Result>(
  parameters: string,
  body: string,
  bindings: Record<string, unknown>,
): Result {
  const names = Object.keys(bindings);
  const locals = names.map((name) => `${name} = outer_${name}`).join(", ");
  const outer = Object.fromEntries(names.map((name) => [`outer_${name}`, bindings[name]]));
  return instantiate(`return (${parameters}) => {\nconst ${locals};\n${body}\n};`, outer);
}
