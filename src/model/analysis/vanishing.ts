// Partial evaluation, to tell whether a rate law is 0 when one of its species has a given count.
import { type Application, type Expression, memoised } from "../expression.js";
import { operators } from "../operators.js";

/** What is known of a value. `nonzero` is a constant, or a sum or product that rests on one. */
type Knowledge = number | "nonzero" | "unknown";

/** Whether `expression` is 0 whenever `node`, one of its shared nodes, has the given value. */
export type VanishingTest = (expression: Expression, node: Expression, value: number) => boolean;

/**
 * Without `parameters` the answer holds for every parameter set. With them it holds for those values,
 * and also takes 0 divided by anything as 0: it tells what the modeller meant, not what arithmetic gives.
 */
export function vanishingTest(parameters?: ArrayLike<number>): VanishingTest {
  const inGeneral = partialEvaluator(undefined, parameters);
  const evaluatorFor = memoised((node: Expression) =>
    memoised((value: number) => partialEvaluator({ node, value, inGeneral }, parameters)),
  );
  return (expression, node, value) => {
    if (value === 0 && hasFactor(expression, node)) return true;
    return evaluatorFor(node)(value)(expression) === 0;
  };
}

/** Settles plain mass action, the bulk of a large network, without allocating. */
function hasFactor(expression: Expression, node: Expression): boolean {
  if (expression.kind !== "apply" || expression.operator !== "multiply") return false;
  const { operands } = expression;
  return operands.includes(node) && operands.every(({ kind }) => kind !== "apply");
}

interface Given {
  node: Expression;
  value: number;
  /** What is known without this value. */
  inGeneral: (node: Expression) => Knowledge;
}

/** A total over thousands of species must not be gone through again for each of them. */
const LONG_SUM = 32;

function partialEvaluator(
  given: Given | undefined,
  parameters?: ArrayLike<number>,
): (node: Expression) => Knowledge {
  return memoised<Knowledge>((node, recur) => {
    if (node === given?.node) return given.value;
    if (node.kind === "number") return node.value;
    if (node.kind === "parameter") return parameters?.[node.index] ?? "nonzero";
    if (node.kind !== "apply") return "unknown";
    const isLongSum = node.operator === "add" && node.operands.length > LONG_SUM;
    if (given && isLongSum && node.operands.some((term) => typeof recur(term) !== "number")) {
      return given.inGeneral(node);
    }
    return combine(node, node.operands.map(recur), parameters !== undefined);
  });
}

function combine({ operator }: Application, values: Knowledge[], lenient: boolean): Knowledge {
  const [first, second] = values;
  if (operator === "divide" && first === 0 && lenient) return 0;
  if (values.every((value) => typeof value === "number")) return operators[operator](values);
  const allNonzero = values.every(isNonzero);
  switch (operator) {
    case "multiply":
      if (values.includes(0)) return lenient || !values.includes(NaN) ? 0 : NaN;
      return allNonzero ? "nonzero" : "unknown";
    case "divide":
      // NaN marks a quotient that may be 0/0, which no zero factor outside it can cancel.
      if (!isNonzero(second)) return lenient ? "unknown" : NaN;
      return first === 0 || Number.isNaN(first) ? first : allNonzero ? "nonzero" : "unknown";
    case "add":
      return values.some(isNonzero) ? "nonzero" : "unknown";
    case "power":
      if (first === 0 && lenient) return 0;
      return isNonzero(first) ? "nonzero" : "unknown";
    case "exp":
      return "nonzero";
    case "min":
      return lenient && values.includes(0) ? 0 : "unknown";
    case "and":
      return values.includes(0) ? 0 : "unknown";
    case "piecewise":
      return choose(values);
    default:
      return "unknown";
  }
}

function isNonzero(value: Knowledge): boolean {
  return value === "nonzero" || (typeof value === "number" && Math.abs(value) > 0);
}

/** The value of a piecewise formula, if every piece that may be taken agrees on it. */
function choose(values: Knowledge[]): Knowledge {
  const possible = new Set<Knowledge>();
  for (let at = 0; at < values.length; at += 2) {
    const condition = values[at + 1] ?? 1;
    if (condition !== 0) possible.add(values[at]);
    if (typeof condition === "number" && isNonzero(condition)) break;
  }
  return possible.size === 1 ? [...possible][0] : "unknown";
}
