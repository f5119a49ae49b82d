// Builds and inspects formulas over names, as the readers of files need to.
import { type Application, apply, type Expression, literal } from "./expression.js";
import type { Formula, Name, NameReference } from "./model.js";
import type { Operator } from "./operators.js";

/** Molecules in a mole, as SBML Level 3 fixes it for formulas. */
export const avogadro = 6.02214179e23;

export function named(name: string, concentration?: boolean): Name {
  return concentration ? { kind: "name", name, concentration } : { kind: "name", name };
}

export function operation(operator: Operator, ...operands: Formula[]): Application<NameReference> {
  return { kind: "apply", operator, operands };
}

/** JSON has no infinity and no NaN, so these are written as quotients. */
export function constant(value: number): Formula {
  if (Number.isFinite(value)) return literal(value);
  return operation("divide", literal(Math.sign(value) || 0), literal(0));
}

export function formulaOf(value: number | Formula): Formula {
  return typeof value === "number" ? constant(value) : value;
}

export function sumOf<Reference>(terms: Expression<Reference>[]): Expression<Reference> {
  return terms.length > 1 ? apply<Reference>("add", terms) : (terms[0] ?? literal(0));
}

export function productOf<Reference>(factors: Expression<Reference>[]): Expression<Reference> {
  return factors.length > 1 ? apply<Reference>("multiply", factors) : (factors[0] ?? literal(1));
}

/** `factor` times `expression`, with no factor of 1 and no product inside a product. */
export function scaled<Reference extends { kind: string }>(
  factor: number,
  expression: Expression<Reference>,
): Expression<Reference> {
  if (factor === 1) return expression;
  const { operator, operands } = expression as Partial<Application<Reference>>;
  const factors = operator === "multiply" && operands ? operands : [expression];
  return productOf<Reference>([literal(factor), ...factors]);
}

/** Every node of a formula, from the root down. A node that it shares is listed once. */
export function partsOf(formula: Formula): Formula[] {
  const nodes = new Set([formula]);
  for (const node of nodes) {
    if ("operands" in node) node.operands.forEach((operand) => nodes.add(operand));
  }
  return [...nodes];
}

export function namesRead(formula: Formula): Name[] {
  return partsOf(formula).filter((node) => node.kind === "name");
}
