// Every figure of the estimators and of `probability`.
import { measure, titleOf } from "../../test/support/estimator-figures.js";
import { estimatorRows } from "../../test/support/estimator-rows/index.js";
import { figuresCase } from "../figures.js";
import type { Suite } from "../suite.js";

export const estimators: Suite = {
  name: "estimators",
  cases: () =>
    estimatorRows.flatMap((row) =>
      [...(row.quick ?? []), ...(row.slow ?? [])].map((backend) =>
        figuresCase(
          `${titleOf(row)}, ${backend}`,
          row.figures.map(({ what, value, error, bound }) => ({
            source: row.source,
            what: `${titleOf(row)}, ${backend}: ${what}`,
            published: value,
            publishedError: error || undefined,
            bound,
          })),
          { paths: 1, measure: (draw) => measure(row, { ...draw, backend }) },
        ),
      ),
    ),
};
