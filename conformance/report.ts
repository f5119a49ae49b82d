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

/**
 * Puts a suite's results between the page's two markers, or in place of a page that has none. Those of
 * the other `suites` stay as they are, in that order.
 */
export function pageWith(page: string, report: SuiteReport, suites: string[]): string {
  const earlier = RESULTS.exec(page)?.[0] ?? page;
  const { passed, total, comparisons } = report;
  const countOf = (name: string): string | undefined =>
    name === report.name
      ? `| \`${name}\` | ${passed} of ${total} |`
      : earlier.split("\n").find((line) => line.startsWith(`| \`${name}\` |`));
  const sectionOf = (name: string): string | undefined => {
    if (name !== report.name) return new RegExp(`### ${name}\n\n(\\|.*\n)+`).exec(earlier)?.[0];
    return comparisons.length > 0 ? `### ${name}\n\n${markdownTable(comparisons)}` : undefined;
  };
  const counts = suites.flatMap((name) => countOf(name) ?? []);
  const summary = ["| Suite | Cases that pass |", "| --- | --- |", ...counts, ""].join("\n");
  const results = [summary, ...suites.flatMap((name) => sectionOf(name) ?? [])].join("\n");
  if (!RESULTS.test(page)) return results;
  // Padded to their widest cell, these tables would be twice the size.
  const kept = `<!-- prettier-ignore-start -->\n\n${results}\n<!-- prettier-ignore-end -->`;
  return page.replace(RESULTS, (_, start, end) => `${start}${kept}\n${end}`);
}
