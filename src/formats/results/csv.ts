import Papa from "papaparse";
import type { EstimateResult, SimulateResult } from "./types.js";

function rowsOf(result: SimulateResult | EstimateResult): object[] {
  if (result.command === "estimate") return result.estimates;
  return result.observables.flatMap(({ name, mean, sd, standardError }) =>
    result.times.map((time, at) => ({
      name,
      time,
      mean: mean[at],
      sd: sd[at],
      standardError: standardError[at],
    })),
  );
}

/** Tidy: a row for each observable and time. A name that a spreadsheet would run is escaped. */
export function toCsv(result: SimulateResult | EstimateResult): string {
  return `${Papa.unparse(rowsOf(result), { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/, newline: "\n" })}\n`;
}
