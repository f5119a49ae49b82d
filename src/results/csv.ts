// Writes rows as CSV, in which no text can run as a spreadsheet formula.
import Papa from "papaparse";

/** Text that a spreadsheet would run as a formula. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

const SETTINGS = { escapeFormulae: FORMULA, newline: "\n" };

export function csvLine(cells: readonly string[]): string {
  return `${Papa.unparse([cells], SETTINGS)}\n`;
}

const ROWS_PER_PIECE = 1000;

/** The rows' fields become the columns. A row need not have them all. */
export function* toCsv(rows: object[]): Generator<string> {
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  const columns = [...names];
  yield csvLine(columns);
  for (let first = 0; first < rows.length; first += ROWS_PER_PIECE) {
    const piece = rows.slice(first, first + ROWS_PER_PIECE);
    yield `${Papa.unparse(piece, { ...SETTINGS, columns, header: false })}\n`;
  }
}
