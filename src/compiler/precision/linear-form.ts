// Recognises sums of whole multiples of counts, which integer arithmetic evaluates exactly.
import { isConstant } from "../../model/analysis/dependencies.js";
import { apply, type Expression, literal, memoised } from "../../model/expression.js";

/** Whole multiples of counts plus a constant: what integer arithmetic gets exactly right. */
export interface LinearForm {
  weights: ReadonlyMap<number, number>;
  /** Reads parameters only. Left out if it is 0. */
  offset?: Expression;
}

const HEAVIEST_WEIGHT = 64;

function scaled({ weights, offset }: LinearForm, factor: number): LinearForm {
  return {
    weights: new Map([...weights].map(([species, weight]) => [species, weight * factor])),
    offset: offset && apply("multiply", [literal(factor), offset]),
  };
}

function sum(forms: LinearForm[]): LinearForm {
  const weights = new Map<number, number>();
  for (const [species, weight] of forms.flatMap((form) => [...form.weights])) {
    weights.set(species, (weights.get(species) ?? 0) + weight);
  }
  const offsets = forms.flatMap(({ offset }) => (offset ? [offset] : []));
  return { weights, offset: offsets.length > 1 ? apply("add", offsets) : offsets[0] };
}

function combined(node: Expression, forms: LinearForm[]): LinearForm | undefined {
  if (node.kind !== "apply") return undefined;
  if (node.operator === "add") return sum(forms);
  if (node.operator === "negate") return scaled(forms[0], -1);
  if (node.operator === "subtract") return sum([forms[0], scaled(forms[1], -1)]);
  if (node.operator !== "multiply" || forms.length !== 2) return undefined;
  const at = node.operands.findIndex((operand) => operand.kind === "number");
  const factor = node.operands[at];
  const isWhole = factor?.kind === "number" && Number.isInteger(factor.value);
  return isWhole ? scaled(forms[1 - at], factor.value) : undefined;
}

/** Finds the linear form of an expression, if it has one. */
export function linearFormFinder(): (node: Expression) => LinearForm | undefined {
  return memoised<LinearForm | undefined>((node, recur) => {
    if (isConstant(node)) return { weights: new Map(), offset: node };
    if (node.kind === "species") return { weights: new Map([[node.index, 1]]) };
    if (node.kind !== "apply") return undefined;
    const forms = node.operands.map(recur);
    if (!forms.every((form) => form !== undefined)) return undefined;
    const form = combined(node, forms);
    const isLight = [...(form?.weights.values() ?? [])].every(
      (weight) => Math.abs(weight) <= HEAVIEST_WEIGHT,
    );
    return isLight ? form : undefined;
  });
}
