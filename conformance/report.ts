import { rounded, roundedTo } from "../src/results/layout.js";
import type { Comparison } from "./suite.js";

function oursOf({ ours, standardError }: Comparison): string {
  if (!standardError) return rounded(ours);
  return `${roundedTo(ours, standardError)} ± ${rounded(standardError, 2)}`;
}

export function comparisonLine(comparison: Comparison): string {
  const { source, what, published } = comparison;
  return `${source}: ${what} is ${published}; ours is ${oursOf(comparison)}`;
}

function markdownTable(comparisons: Comparison[]): string {
  const rows = comparisons.map((comparison) => {
    const { source, what, published, passed } = comparison;
    return [source, what, published, oursOf(comparison), passed ? "yes" : "no"];
  });
  const head = ["Paper", "Quantity", "Reference", "Ours ± standard error", "Agrees"];
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
    .join("");
}

export interface SuiteReport {
  name: string;
  passed: number;
  total: number;
  comparisons: Comparison[];
}

const RESULTS = /(<!-- results -->\n)[^]*(<!-- end of results -->)/;

/** Puts the results between the page's two markers, or in place of a page that has none. */
export function pageWith(page: string, suites: SuiteReport[]): string {
  const counts = suites.map(({ name, passed, total }) => `| \`${name}\` | ${passed} of ${total} |`);
  const sections = suites
    .filter(({ comparisons }) => comparisons.length > 0)
    .map(({ name, comparisons }) => `### ${name}\n\n${markdownTable(comparisons)}`);
  const summary = ["| Suite | Cases that pass |", "| --- | --- |", ...counts, ""].join("\n");
  const results = [summary, ...sections].join("\n");
  if (!RESULTS.test(page)) return results;
  // Padded to their widest cell, these tables would be twice the size.
  const kept = `<!-- prettier-ignore-start -->\n\n${results}\n<!-- prettier-ignore-end -->`;
  return page.replace(RESULTS, (_, start, end) => `${start}${kept}\n${end}`);
}
