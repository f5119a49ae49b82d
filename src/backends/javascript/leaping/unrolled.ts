// The arithmetic of a leap written out for one small network, where loops over tables would cost
// more than the sums that they make. It gives the same numbers as those loops.
import { straightLine } from "../../../model/expression.js";
import { instantiate, printCode, printNumber } from "../../../compiler/float64/printer.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { FlowTable } from "./flow-table.js";

/** Past this many operations, the loops cost little beside a leap's draws. */
const MOST_OPERATIONS = 400;

/** Adds the firings to the counts, and says whether one that they change is then negative. */
export type ApplyFirings = (values: Float64Array, firings: Float64Array) => boolean;

export function unrolledFirings({
  species,
  starts,
  items,
  amounts,
}: FlowTable): ApplyFirings | undefined {
  if (items.length > MOST_OPERATIONS) return undefined;
  const lines = Array.from(species, (place, row) => {
    const terms = Array.from(
      items.subarray(starts[row], starts[row + 1]),
      (reaction, at) => `${printNumber(amounts[starts[row] + at])} * firings[${reaction}]`,
    );
    return `if ((v[${place}] += ${terms.join(" + ")}) < 0) isAnyNegative = true;`;
  });
  return instantiate(`return (v, firings) => {
    let isAnyNegative = false;
    ${lines.join("\n")}
    return isAnyNegative;
  };`);
}

/**
 * Computes the rates at the time in `port[0]`, and leaves their total there. False if a rate is
 * negative or the total is not finite.
 */
export type ComputeRates = (
  values: Float64Array,
  rates: Float64Array,
  port: Float64Array,
) => boolean;

export function unrolledRates({
  dynamics: { propensities },
  layout,
}: Program): ComputeRates | undefined {
  const code = straightLine(propensities, layout.isHoisted);
  if (code.instructions.length + propensities.length > MOST_OPERATIONS) return undefined;
  const names = propensities.map((_, at) => `a${at}`);
  const formulas = printCode(
    code,
    (node) => (layout.placeOf(node) === undefined ? undefined : `v[${layout.placeOf(node)}]`),
    (at) => `const ${names[at]}`,
  );
  // Adding 0 turns -0 into 0.
  return instantiate(`return (v, rates, port) => {
    const t = port[0];
    ${formulas}
    ${names.map((name, at) => `rates[${at}] = ${name} + 0;`).join(" ")}
    const total = (port[0] = ${["0", ...names].join(" + ")});
    return ${["total < Infinity", ...names.map((name) => `${name} >= 0`)].join(" && ")};
  };`);
}
