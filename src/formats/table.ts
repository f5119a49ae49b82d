// Tables of numbers as people and spreadsheets save them.
import Papa from "papaparse";
import { OptionError } from "../model/errors.js";
import { firstRepeated } from "../model/wording.js";
import { decodeText, plainSigns } from "./decode-text.js";
import { isNumeral } from "./formula/tokens.js";

export interface TableRow {
  /** For messages: the file and the row's number in it. */
  place: string;
  /** Null where a cell is missing. */
  values: (number | null)[];
}

export interface Table {
  names: string[];
  rows: TableRow[];
}

interface Line {
  place: string;
  cells: string[];
}

const DELIMITERS = ["\t", ";", ",", " "];

const MISSING = /^(|-|\.|na|n\/a|#n\/a|nan|null|none)$/i;
/** A spreadsheet's #N/A or #DIV/0! is a cell, and must not hide its row. */
const COMMENT = /^#(?!(N\/A|[A-Z/0]+[!?])$)/;
/** Such as 1,234 or 1.234, which is a thousand times more where the mark groups digits. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A header is looked for among this many rows. */
const MOST_TITLE_ROWS = 200;

function linesOf(text: string, delimiter: string, fileName: string, preview = 0): Line[] {
  const source = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  const tidy = (cell: string): string =>
    cell
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .trim();
  return Papa.parse<string[]>(source, { delimiter, newline: "\n", preview, transform: tidy })
    .data.map((cells, at) => ({ cells, place: `${fileName}, row ${at + 1}` }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""));
}

/** BioNetGen and NumPy put a # before the header. */
function namesIn({ cells }: Line, delimiter: string): string[] {
  const names = cells.map((cell, at) => (at === 0 ? cell.replace(/^#\s*/, "") : cell));
  return delimiter === " " && names[0] === "" ? names.slice(1) : names;
}

/** Whether the file's decimal mark is the comma. Throws where only a guess could tell. */
function usesDecimalComma(lines: Line[], delimiter: string): boolean {
  const cells = lines.flatMap(({ cells, place }) => cells.map((cell) => ({ cell, place })));
  const showsMark = (mark: string): boolean =>
    cells.some(({ cell }) => cell.includes(mark) && !MISSING.test(cell) && !GROUPED.test(cell));
  if (showsMark(".")) return false;
  if (showsMark(",")) return true;
  const doubtful = cells.find(
    ({ cell }) => GROUPED.test(cell) && (delimiter === ";" || cell.includes(",")),
  );
  if (!doubtful) return false;
  throw new OptionError(
    `${doubtful.place}: "${doubtful.cell}" may be a fraction or a number of thousands. ` +
      `Save the file with commas between cells and decimal points, and without digit grouping.`,
  );
}

function numberIn(cell: string, name: string, place: string, hasComma: boolean): number | null {
  if (MISSING.test(cell)) return null;
  const numeral = hasComma && !cell.includes(".") ? cell.replace(",", ".") : cell;
  const isMixed = hasComma && cell.includes(".");
  if (!isMixed && isNumeral(numeral) && Number.isFinite(Number(numeral))) return Number(numeral);
  throw new OptionError(
    `${place}: "${cell}" under "${name}" is no number. Write one with a decimal ` +
      `${hasComma ? "comma" : "point"} and without units or digit grouping, or NA.`,
  );
}

function tableOf([head, ...rest]: Line[], delimiter: string): Table {
  const all = namesIn(head, delimiter);
  const names = all.filter((name) => name !== "");
  const twice = firstRepeated(names);
  if (twice) throw new OptionError(`${head.place}: two columns are named "${twice}". Keep one.`);
  const lines = rest.filter(({ cells }) => !COMMENT.test(cells[0]));
  const needed = all.findLastIndex((name) => name !== "") + 1;
  const hasComma = usesDecimalComma(lines, delimiter);
  const rows = lines.map(({ cells, place }) => {
    // A first column without a name holds the row numbers of R or pandas.
    const isStray = (cell: string, at: number): boolean => at > 0 && cell !== "" && !all[at];
    if (cells.length < needed || cells.some(isStray)) {
      throw new OptionError(
        `${place} has ${cells.length} cells, but there are ${names.length} names. ` +
          `Give each column a name, and write NA for a missing value.`,
      );
    }
    const values = all.flatMap((name, at) =>
      name ? [numberIn(cells[at], name, place, hasComma)] : [],
    );
    return { place, values };
  });
  if (rows.length === 0)
    throw new OptionError(`${head.place}: no rows of numbers follow the names.`);
  return { names, rows };
}

/** The header is the first row of which `isHeader` holds. Undefined if there is none. */
export function readTable(
  source: string | Uint8Array,
  fileName: string,
  isHeader: (names: string[], next: string[]) => boolean,
): Table | undefined {
  const text = plainSigns(decodeText(source, fileName));
  for (const delimiter of DELIMITERS) {
    const start = linesOf(text, delimiter, fileName, MOST_TITLE_ROWS).findIndex((line, at, lines) =>
      isHeader(namesIn(line, delimiter), lines[at + 1]?.cells ?? []),
    );
    if (start >= 0) return tableOf(linesOf(text, delimiter, fileName).slice(start), delimiter);
  }
  return undefined;
}

export function looksNumeric(cell: string): boolean {
  return MISSING.test(cell) || isNumeral(cell.replace(",", "."));
}

/** Reads a table with a name above each column and a number in every cell. */
export function readNumberTable(
  source: string | Uint8Array,
  fileName: string,
): Record<string, number>[] {
  const isName = (name: string): boolean => name === "" || /^\[?[^\s,;\d][^\s,;]*$/.test(name);
  const isHeader = (names: string[], next: string[]): boolean =>
    names.every(isName) && next.some((cell) => cell !== "" && looksNumeric(cell));
  const table = readTable(source, fileName, isHeader);
  if (!table)
    throw new OptionError(`${fileName} needs a row of names, and rows of numbers below it.`);
  return table.rows.map(({ values, place }) => {
    const entries = table.names.map((name, at) => {
      if (values[at] !== null) return [name, values[at]];
      throw new OptionError(`${place}: a number for "${name}" is missing.`);
    });
    return Object.fromEntries(entries);
  });
}
