// Brings data whose headers name units to the model's own units, or says that it cannot.
import { withoutUnit, type DataSet } from "../../../formats/data.js";
import { formulaReader } from "../../../formats/prepare-text.js";
import { secondsIn } from "../../../formats/time-units.js";
import { ManyleapError, OptionError, type Warning } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import { firstRepeated } from "../../../model/wording.js";
import { attempt } from "../../setup/index.js";
import { tidy } from "../../setup/output-times.js";

const COUNTS =
  /^(#|n|no\.?|(copy )?numbers?|counts?|cop(y|ies)|molecules?|items?|cells?|cases?|individuals?|people)(\s*(\/|per )\s*cell)?$/i;

/** The formula of a column. A header such as `exp(A)` is one as it stands, and `A (nM)` is not. */
function formulaOf(header: string, model: Model, moleculesPerUnit = 1): string {
  const { name, unit } = withoutUnit(header);
  const reads = (text: string): boolean =>
    !(attempt(() => formulaReader(model)(text, "--data")) instanceof ManyleapError);
  if (unit === undefined || reads(header) || !reads(name)) return header;
  if (COUNTS.test(unit)) return moleculesPerUnit === 1 ? name : `${moleculesPerUnit}*(${name})`;
  throw new OptionError(
    `The column "${header}" is in ${unit}, and only times and counts are converted. If that is the ` +
      `model's own unit, head it "${name}"; else with a formula that gives ${unit}, such as "1000*${name}".`,
  );
}

function timesIn(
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

export function inModelUnits(
  model: Model,
  dataSet: DataSet,
  moleculesPerUnit?: number,
): DataSet & { warnings: Warning[] } {
  const columns = Object.entries(dataSet.columns).map(
    ([header, values]) => [formulaOf(header, model, moleculesPerUnit), values] as const,
  );
  const twice = firstRepeated(columns.map(([formula]) => formula));
  if (twice) throw new OptionError(`Two columns of the data measure "${twice}". Keep one.`);
  return {
    ...timesIn(model, dataSet),
    columns: Object.fromEntries(columns),
    conditions: dataSet.conditions,
  };
}
