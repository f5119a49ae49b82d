import type { CatalogueEntry, MethodsResult } from "../formats/results/types.js";
import type { Method } from "../methods/catalogue/entry.js";
import { catalogue } from "../methods/catalogue/index.js";
import type { Estimator } from "./estimators/estimator.js";
import { estimators } from "./estimators/index.js";
import { envelope } from "./report.js";

function entryOf({ name, summary, paper, options, support }: Method | Estimator): CatalogueEntry {
  const honours = Object.entries(support).map(([backend, features]) => [backend, [...features]]);
  return {
    name,
    summary,
    paper,
    options: Object.keys(options),
    honours: Object.fromEntries(honours),
  };
}

/** The catalogue of methods and estimators. */
export function methods(): MethodsResult {
  return {
    ...envelope("methods"),
    methods: catalogue.map((method) => ({
      ...entryOf(method),
      family: method.family,
      exact: method.family === "exact",
    })),
    estimators: estimators.map(entryOf),
  };
}
