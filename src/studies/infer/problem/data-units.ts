// Brings data whose headers name units to the model's own units, or says that it cannot.
import { withoutUnit, type DataSet } from "../../../formats/data.js";
import { formulaReader } from "../../../formats/prepare-text.js";
import { ManyleapError, OptionError, type Warning } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import { firstRepeated } from "../../../model/wording.js";
import { inModelTime } from "../../setup/data-sets.js";
import { attempt } from "../../setup/index.js";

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
    ...inModelTime(model, dataSet),
    columns: Object.fromEntries(columns),
    conditions: dataSet.conditions,
  };
}
