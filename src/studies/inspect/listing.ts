// The methods and estimators, with what each supports.
import { catalogue } from "../../methods/index.js";
import type { OptionTable } from "../../options/table.js";
import type { CatalogueEntry, MethodsResult } from "../../results/types.js";
import { estimators } from "../estimate/estimators.js";
import { envelope } from "../report.js";
import type { Listed } from "../setup/refusals.js";
import { isFeature } from "../../model/analysis/features.js";

function entryOf(listed: Listed<OptionTable>): CatalogueEntry {
  const { name, summary, paper, options, support } = listed;
  const honours = Object.entries(support).map(([backend, features]) => [
    backend,
    features.filter(isFeature),
  ]);
  return {
    name,
    summary,
    paper,
    options: Object.keys(options),
    honours: Object.fromEntries(honours),
  };
}

const listing: MethodsResult = {
  ...envelope("methods"),
  methods: catalogue.map((method) => ({
    ...entryOf(method),
    family: method.family,
    exact: method.family === "exact",
  })),
  estimators: estimators.map(entryOf),
};

export default listing;
