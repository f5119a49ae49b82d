// Tables of times and values, as the options of a study take them.
import type { DataSet } from "../../formats/data.js";
import { secondsIn } from "../../formats/time-units.js";
import type { Warning } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { tidy } from "../../model/wording.js";
import { namedNumbers } from "../../options/kinds.js";

export function isDataSet(value: unknown): value is DataSet {
  const { times, columns, conditions = {}, timeUnit = "" } = (value ?? {}) as Partial<DataSet>;
  if (!Array.isArray(times) || typeof columns !== "object" || columns === null) return false;
  const isColumn = (values: unknown): boolean =>
    Array.isArray(values) &&
    values.length === times.length &&
    values.every((each) => each === null || Number.isFinite(each));
  const rises = times.every(
    (time, at) => Number.isFinite(time) && time >= 0 && !(time <= times[at - 1]),
  );
  return (
    rises &&
    typeof timeUnit === "string" &&
    Object.values(columns).every(isColumn) &&
    namedNumbers.accepts(conditions)
  );
}

/** Converts the times to the model's unit, or warns that it cannot. */
export function inModelTime(
  { secondsPerUnit }: Model,
  { times, timeUnit }: DataSet,
): { times: number[]; warnings: Warning[] } {
  if (timeUnit === undefined) return { times, warnings: [] };
  const seconds = secondsIn(timeUnit);
  if (seconds && secondsPerUnit) {
    // So that 0.1 h is 6 min to the last digit, as the time of an event may be.
    const converted = (time: number): number => tidy((time * seconds) / secondsPerUnit);
    return { times: seconds === secondsPerUnit ? times : times.map(converted), warnings: [] };
  }
  const cause = secondsPerUnit
    ? `which is no unit that can be converted to the model's ${secondsPerUnit} s`
    : "but the model declares no time unit";
  const remedy =
    seconds === undefined
      ? `If that is right, head the column "time".`
      : `Declare the model's unit, as in "unit time_unit = 60 second" or by SBML's timeUnits.`;
  const message = `The data's times are in "${timeUnit}", ${cause}, so they were taken to be in the model's unit. ${remedy}`;
  return { times, warnings: [{ code: "unconverted-time-unit", message }] };
}
