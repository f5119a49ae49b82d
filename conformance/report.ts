import { rounded, roundedTo } from "../src/formats/results/layout.js";
import type { Comparison } from "./suite.js";

function oursOf({ ours, standardError }: Comparison): string {
  if (!standardError) return rounded(ours);
  return `${roundedTo(ours, standardError)} ± ${rounded(standardError, 2)}`;
}

export function comparisonLine(comparison: Comparison): string {
  const { source, what, published } = comparison;
  return `${source}: ${what} is ${published}; ours is ${oursOf(comparison)}`;
}

export function markdownTable(comparisons: Comparison[]): string {
  const rows = comparisons.map((comparison) => {
    const { source, what, published, passed } = comparison;
    return [source, what, published, oursOf(comparison), passed ? "yes" : "no"];
  });
  const head = ["Source", "Quantity", "Published", "Ours ± standard error", "Agrees"];
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
    .join("");
}
