// `--input`: a parameter follows a table. That turns the model into another, before any study sees it.
import type { DataSet } from "../../formats/data.js";
import { targetOf } from "../../formats/formula/text-reader.js";
import { OptionError, type Warning } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { following, type InputTable } from "../../model/transforms/inputs.js";
import { withCommas } from "../../model/wording.js";
import { namedNumbers, oneOf } from "../../options/kinds.js";
import { type Kind, settingsOf } from "../../options/table.js";
import { inModelTime, isDataSet } from "./data-sets.js";

const MOST_ROWS = 20_000;

const tables: Kind<Readonly<Record<string, DataSet>>> = {
  ...namedNumbers,
  expected:
    "names with a table each, such as beta=beta.csv, or in the library what parseData gives",
  accepts: (value): value is Record<string, DataSet> =>
    typeof value === "object" &&
    !!value &&
    !Array.isArray(value) &&
    Object.values(value).every(isDataSet),
  fromTexts: (texts) =>
    Object.fromEntries(
      texts.map((text) => {
        const [name, ...file] = text.split("=");
        return [name.trim(), file.join("=")];
      }),
    ),
};

export const inputOptions = {
  input: {
    placeholder: "NAME=FILE",
    help: "let a parameter follow a table of time and value",
    kind: tables,
  },
  interpolate: {
    placeholder: "HOW",
    help: "between the rows of an --input: step (the default) or linear",
    kind: oneOf(["step", "linear"]),
  },
};

/** The only column, or else the one that is named after the input. A unit may follow its name. */
function columnOf(name: string, { columns }: DataSet): (number | null)[] {
  const headers = Object.keys(columns);
  const own = headers.filter((header) => header.replace(/\s+[([].*/, "") === name);
  const found = headers.length === 1 ? headers : own;
  if (found.length === 1) return columns[found[0]];
  throw new OptionError(
    `The table of --input ${name} has the columns ${headers.join(", ")} beside its times. ` +
      `Keep one, or head one "${name}".`,
  );
}

function tableOf(name: string, dataSet: DataSet, times: number[]): InputTable {
  const rows = columnOf(name, dataSet).flatMap((value, at) =>
    value === null ? [] : { time: times[at], value },
  );
  if (rows.length > 0 && rows.length <= MOST_ROWS) return rows;
  throw new OptionError(
    `The table of --input ${name} has ${withCommas(rows.length)} values. ` +
      `Give from 1 to ${withCommas(MOST_ROWS)}.`,
  );
}

/** A step's last value may be meant to hold for as long as the one before it did. */
function extrapolationWarnings(
  name: string,
  rows: InputTable,
  horizon: number,
  isLinear: boolean,
): Warning[] {
  const [first, last] = [rows[0].time, rows[rows.length - 1].time];
  const end = isLinear || rows.length < 2 ? last : 2 * last - rows[rows.length - 2].time;
  const gaps = [
    ...(first > 0 ? [`its first value holds before time ${first}`] : []),
    ...(horizon > end ? [`its last value holds after time ${last}`] : []),
  ];
  const message = `The table of --input ${name} does not cover the run, so ${gaps.join(", and ")}.`;
  return gaps.length > 0 ? [{ code: "input-extrapolated", message }] : [];
}

/** The last time that the options ask about, as far as they show it before they are checked. */
export function horizonIn({ until, times, data }: Record<string, unknown>): number {
  const measured = [data].flat().flatMap((each) => (isDataSet(each) ? each.times.slice(-1) : []));
  const last = [until, Array.isArray(times) && times.at(-1), ...measured];
  return Math.max(0, ...last.filter((time) => typeof time === "number"));
}

export function withInputs(model: Model, given: object): Model {
  const { input, interpolate } = settingsOf(inputOptions, given);
  if (interpolate && !input) throw new OptionError("--interpolate needs an --input.");
  const [isLinear, horizon] = [interpolate === "linear", horizonIn({ ...given })];
  return Object.entries(input ?? {}).reduce((sofar, [text, dataSet]) => {
    const target = targetOf(text);
    const { times, warnings } = inModelTime(model, dataSet);
    const rows = tableOf(target.name, dataSet, times);
    const added = [...warnings, ...extrapolationWarnings(text, rows, horizon, isLinear)];
    return { ...following(sofar, target, rows, isLinear), warnings: [...sofar.warnings, ...added] };
  }, model);
}
