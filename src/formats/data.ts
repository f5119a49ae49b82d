// Reads a table of measurements: a column of times, and one for each measured formula.
import { OptionError } from "../model/errors.js";
import { looksNumeric, readTable } from "./table.js";
import { secondsIn } from "./time-units.js";

/** Measurements along one path. */
export interface DataSet {
  /** Rising, from 0 up. */
  times: number[];
  /** As the header names it, such as "h". Without one, the times are in the model's unit. */
  timeUnit?: string;
  /** By formula, a value for each time; null where there is none. */
  columns: Record<string, (number | null)[]>;
  /** What was set for this experiment alone, as `set` takes it. */
  conditions?: Record<string, number>;
}

/** Parts a header such as `Time (h)` or `A [nM]`. What it finds may be the end of a formula. */
export function withoutUnit(header: string): { name: string; unit?: string } {
  const [, name = header, round, square] =
    /^(.*?\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^[\]]*)\])$/.exec(header) ?? [];
  return { name, unit: (round ?? square)?.trim() || undefined };
}

/** `Time (h)`, and also `time/h`, `time_h` or `Time in hours`, where the rest is a unit of time. */
function timeHeaderOf(header: string): { name: string; unit?: string } {
  const [, name, unit] = /^(time|t)\s*[/_, ]\s*(.+)$/i.exec(header) ?? [];
  return unit && secondsIn(unit) ? { name, unit } : withoutUnit(header);
}

/** A species may be called T, so a column called time comes first, and then one called t. */
function timeColumnIn(names: string[]): number {
  const found = [
    (name: string) => /^time$/i.test(withoutUnit(name).name),
    (name: string) => name === "t",
    (name: string) => /^t$/i.test(withoutUnit(name).name),
    (name: string) => /^(time|t)$/i.test(timeHeaderOf(name).name),
  ]
    .map((matches) => names.findIndex(matches))
    .find((at) => at >= 0);
  return found ?? -1;
}

/** Reads a table with a column of times and one for each measured formula, in any order of rows. */
export function parseData(source: string | Uint8Array, { fileName = "The data" } = {}): DataSet {
  const isHeader = (names: string[], next: string[]): boolean =>
    names.length > 1 && timeColumnIn(names) >= 0 && (next.length === 0 || next.some(looksNumeric));
  const table = readTable(source, fileName, isHeader);
  if (!table) {
    throw new OptionError(
      `${fileName} needs a row of names with "time" and what was measured, as in time,A,B.`,
    );
  }
  const clock = timeColumnIn(table.names);
  const timed = table.rows.map(({ values, place }) => {
    const time = values[clock];
    if (time !== null && time >= 0) return { time, values, place };
    throw new OptionError(`${place}: the time is ${time ?? "missing"}. Give one from 0 up.`);
  });
  const rows = timed.sort((a, b) => a.time - b.time);
  const repeated = rows.find(({ time }, at) => time === rows[at - 1]?.time);
  if (repeated) {
    throw new OptionError(
      `${repeated.place}: time ${repeated.time} stands twice. ` +
        `A file holds one path: give each replicate a --data file of its own.`,
    );
  }
  const columns = table.names.map((name, at) => [name, rows.map(({ values }) => values[at])]);
  const { unit } = timeHeaderOf(table.names[clock]);
  return {
    times: rows.map(({ time }) => time),
    ...(unit && { timeUnit: unit }),
    columns: Object.fromEntries(columns.filter((_, at) => at !== clock)),
  };
}
