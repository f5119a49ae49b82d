// The benchmark's lines as text for the terminal, and as Markdown.
import { format } from "prettier";
import { counted, rounded } from "../src/results/layout.js";
import type { Line } from "./group.js";

function verdictOn({ value, atLeast, atMost }: Line): string {
  if (atLeast !== undefined) return `${value >= atLeast ? "meets" : "MISSES"} ≥ ${atLeast}`;
  if (atMost !== undefined) return `${value <= atMost ? "meets" : "MISSES"} ≤ ${atMost}`;
  return "";
}

function trafficOf({ traffic }: Line): string {
  if (!traffic) return "";
  const { roundTrips, bytesRead, longestSeconds } = traffic;
  const read = `${rounded(bytesRead / 1e6, 2)} MB read back`;
  return `${counted(roundTrips, "round trip")}, longest ${rounded(longestSeconds, 2)} s, ${read}`;
}

export function textOf(line: Line): string {
  const figure = `${rounded(line.value, 3).padStart(7)} ${line.unit.padEnd(12)}`;
  const first = `${line.name.padEnd(44)}${figure} ${verdictOn(line)}`.trimEnd();
  return [first, line.detail, trafficOf(line)].filter(Boolean).join("\n    ");
}

function listOf(lines: readonly Line[]): string[][] {
  const rows = lines.map((line) => {
    const figure = `${rounded(line.value, 3)} ${line.unit}`;
    return [line.name.trim(), figure, verdictOn(line), line.detail, trafficOf(line)];
  });
  const isUsed = (_: string, at: number): boolean => rows.some((row) => row[at] !== "");
  const head = ["Work", "Figure", "Target", "From", "Device"];
  return [head, ...rows].map((row) => row.filter(isUsed));
}

function gridOf(lines: readonly Line[]): string[][] {
  const cells = lines.flatMap(({ cell }) => cell ?? []);
  const columns = [...new Set(cells.map(({ column }) => column))];
  const textAt = (row: string, column: string): string =>
    cells.find((cell) => cell.row === row && cell.column === column)?.text ?? "";
  const rows = [...new Set(cells.map(({ row }) => row))];
  return [
    ["Method", ...columns],
    ...rows.map((row) => [row, ...columns.map((column) => textAt(row, column))]),
  ];
}

export function tableOf(lines: readonly Line[]): string {
  const [head, ...rows] = lines.every(({ cell }) => cell) ? gridOf(lines) : listOf(lines);
  return [head, head.map(() => "-"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replace(/[|\n]/g, " ")).join(" | ")} |`)
    .join("\n");
}

/** Puts `text` between the page's two markers of that name, or else in a new last section. */
export function pageWith(page: string, name: string, text: string): Promise<string> {
  const [start, end] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
  const section = `${start}\n\n${text}\n\n${end}`;
  const old = new RegExp(`${start}[^]*${end}`);
  const fresh = old.test(page)
    ? page.replace(old, () => section)
    : `${page}\n\n## ${name}\n\n${section}`;
  return format(fresh, { parser: "markdown" });
}
