// Finds expressions that are written alike, though they are different nodes.
import type { Expression } from "../expression.js";

/** Numbers expressions so that two get the same number if they read alike, but for their `holes`. */
export function numbering(
  isHole: (node: Expression) => boolean = () => false,
): (node: Expression) => number {
  const byText = new Map<string, number>();
  const byNode = new Map<Expression, number>();
  const textOf = (node: Expression): string => {
    if (isHole(node)) return "";
    if (node.kind === "apply") return `${node.operator} ${node.operands.map(numberOf).join()}`;
    if (node.kind === "number") return Object.is(node.value, -0) ? "-0" : `${node.value}`;
    return node.kind === "time" ? node.kind : `${node.kind} ${node.index}`;
  };
  const numberOf = (node: Expression): number => {
    let number = byNode.get(node);
    if (number !== undefined) return number;
    const text = textOf(node);
    byText.set(text, (number = byText.get(text) ?? byText.size));
    byNode.set(node, number);
    return number;
  };
  return numberOf;
}
