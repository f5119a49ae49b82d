// The points of a sweep: the rows of a table, crossed with a list of values for each varied name.
import { targetOf } from "../../formats/formula/text-reader.js";
import { OptionError, RunError, type Warning } from "../../model/errors.js";
import { firstRepeated, tidy } from "../../model/wording.js";
import { nameAndValue, numberOrText } from "../../options/kinds.js";
import type { Kind, Settings } from "../../options/table.js";
import type { SweepPoint } from "../../results/types.js";
import { isRecord } from "../setup/options.js";

type Axis = string | number | readonly number[];
type Table = readonly Readonly<Record<string, number>>[];

const MOST_POINTS = 1_000_000;

function isList(value: unknown): value is number[] {
  return Array.isArray(value) && value.length > 0 && Array.from(value).every(Number.isFinite);
}

const axes: Kind<Readonly<Record<string, Axis>>> = {
  expected: "names with their values, such as k=1,2,5 or k=0:1:11 or k=0.01:100:9:log",
  accepts: (value): value is Record<string, Axis> =>
    isRecord(value) &&
    Object.values(value).every((axis) => typeof axis === "string" || isList([axis].flat())),
  fromTexts(texts) {
    const entries = texts.map(nameAndValue);
    const twice = firstRepeated(entries.map(([name]) => name));
    if (twice) throw new OptionError(`--vary names "${twice}" twice. List its values in one.`);
    return Object.fromEntries(entries);
  },
  repeatable: true,
  holds: "keys",
};

const table: Kind<Table> = {
  expected: "a list of rows, each with a number for every name",
  accepts: (value): value is Table =>
    Array.isArray(value) &&
    value.length > 0 &&
    Array.from(value).every((row) => isRecord(row) && isList(Object.values(row))),
  fromTexts: ([file]) => file,
  holds: "keys",
};

export const gridOptions = {
  vary: {
    placeholder: "NAME=VALUES",
    help: "a list (k=1,2,5), or from:to:count (k=0:1:11, k=0.01:100:9:log); several make a grid",
    kind: axes,
  },
  rows: {
    placeholder: "FILE",
    help: "a CSV file with a column for each name and a row for each point",
    kind: table,
  },
};

export interface Grid {
  targets: string[];
  /** By point, a value for each target. */
  values: number[][];
}

function rangeOf(parts: string[]): number[] | undefined {
  const [from, to, count] = parts.slice(0, 3).map(numberOrText) as number[];
  const isLog = parts.length === 4 && parts[3].trim() === "log";
  if (!isList([from, to, count]) || parts.length !== (isLog ? 4 : 3)) return undefined;
  if (!Number.isInteger(count) || count < 2 || count > MOST_POINTS) return undefined;
  if (isLog && !(from > 0 && to > 0)) return undefined;
  const [start, end] = isLog ? [Math.log10(from), Math.log10(to)] : [from, to];
  const inner = Array.from({ length: count - 2 }, (_, at) => {
    const place = (start * (count - 2 - at) + end * (at + 1)) / (count - 1);
    return tidy(isLog ? 10 ** place : place);
  });
  return [from, ...inner, to];
}

function valuesOf(name: string, axis: Axis): readonly number[] {
  if (typeof axis !== "string") return [axis].flat();
  const values = axis.includes(":") ? rangeOf(axis.split(":")) : axis.split(",").map(numberOrText);
  if (isList(values)) return values;
  throw new OptionError(
    `--vary ${name} must be a list (1,2,5), or from:to:count with a count of 2 or more (0:1:11), ` +
      `or that with :log between positive ends (0.01:100:9:log), not "${axis}".`,
  );
}

function gridOfTable(rows: Table): Grid {
  const targets = Object.keys(rows[0]);
  const values = rows.map((row, at) => {
    const isAlike = Object.keys(row).length === targets.length;
    if (isAlike && targets.every((target) => Object.hasOwn(row, target))) {
      return targets.map((target) => row[target]);
    }
    throw new OptionError(`Row ${at + 1} of --rows has other names than the first.`);
  });
  return { targets, values };
}

/** The last name changes fastest. */
export function gridOf({ vary, rows }: Settings<typeof gridOptions>): Grid {
  if (!vary && !rows)
    throw new OptionError("Say what to vary, with --vary k=1,2,5 or --rows FILE.");
  let grid: Grid = rows ? gridOfTable(rows) : { targets: [], values: [[]] };
  for (const [name, axis] of Object.entries(vary ?? {})) {
    const values = valuesOf(name, axis);
    if (grid.values.length * values.length > MOST_POINTS) {
      throw new OptionError(`A sweep has at most ${MOST_POINTS} points. Vary fewer values.`);
    }
    grid = {
      targets: [...grid.targets, name],
      values: grid.values.flatMap((point) => values.map((value) => [...point, value])),
    };
  }
  return grid;
}

export function parametersOf({ targets }: Grid, values: number[]): Record<string, number> {
  return Object.fromEntries(targets.map((target, at) => [target, values[at]]));
}

export function inWords(parameters: Record<string, number>): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

export function checkTargets({ targets }: Grid, set: object = {}): void {
  const names = [...Object.keys(set), ...targets].map((target) => targetOf(target).name);
  const twice = firstRepeated(names);
  if (twice === undefined) return;
  throw new OptionError(`"${twice}" is given twice by --set, --vary and --rows. Keep one.`);
}

export function failureWarnings(points: Pick<SweepPoint, "parameters" | "error">[]): Warning[] {
  const failed = points.filter(({ error }) => error !== undefined);
  if (failed.length === 0) return [];
  const [{ parameters, error }] = failed;
  const message = `${failed.length} of ${points.length} points failed. At ${inWords(parameters)}: ${error}`;
  if (failed.length === points.length) throw new RunError(message);
  return [{ code: "failed-points", message }];
}
