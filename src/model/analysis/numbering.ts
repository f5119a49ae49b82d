// Finds expressions that are written alike, though they are different nodes.
import { cached } from "../cache.js";
import { type Expression, memoised } from "../expression.js";

/** Numbers expressions so that two get the same number if they read alike, but for their `holes`. */
export function numbering(
  isHole: (node: Expression) => boolean = () => false,
): (node: Expression) => number {
  const byText = new Map<string, number>();

  const textOf = (node: Expression): string => {
    if (isHole(node)) return "";
    if (node.kind === "apply") return `${node.operator} ${node.operands.map(numberOf).join()}`;
    if (node.kind === "number") return Object.is(node.value, -0) ? "-0" : `${node.value}`;
    return node.kind === "time" ? node.kind : `${node.kind} ${node.index}`;
  };
  const numberOf = memoised<number>((node) => cached(byText, textOf(node), () => byText.size));
  return numberOf;
}
