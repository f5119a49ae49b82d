import type { CatalogueEntry, MethodsResult } from "../../results/types.js";
import type { MethodDefinition } from "../../methods/definition.js";
import { catalogue } from "../../methods/index.js";
import type { Estimator } from "../estimate/estimator.js";
import { estimators } from "../estimate/estimators.js";
import { envelope } from "../report.js";

function entryOf({
  name,
  summary,
  paper,
  options,
  support,
}: MethodDefinition | Estimator): CatalogueEntry {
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
