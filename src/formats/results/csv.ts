import Papa from "papaparse";

/** Text that a spreadsheet would run as a formula. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

const SETTINGS = { escapeFormulae: FORMULA, newline: "\n" };

export function csvLine(cells: readonly string[]): string {
  return `${Papa.unparse([cells], SETTINGS)}\n`;
}

/** The rows' fields become the columns. A row need not have them all. */
export function toCsv(rows: object[]): string {
  const columns = new Set<string>();
  for (const row of rows) for (const column in row) columns.add(column);
  return `${Papa.unparse(rows, { ...SETTINGS, columns: [...columns] })}\n`;
}
