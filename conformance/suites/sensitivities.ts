import {
  backendsOf,
  figuresOf,
  measure,
  sensitivityRows,
  titleOf,
} from "../../test/support/sensitivity-figures.js";
import { figuresCase } from "../figures.js";
import { paperOf } from "../sources.js";
import type { Suite } from "../suite.js";

export const sensitivities: Suite = {
  name: "sensitivities",
  cases: () =>
    sensitivityRows.flatMap((row) =>
      backendsOf(row).map((backend) =>
        figuresCase(
          `${titleOf(row)}, ${backend}`,
          figuresOf(row).map(({ kind, value, error }) => ({
            source: paperOf(row.model),
            what: `${titleOf(row)}, ${backend}: ${kind}`,
            published: value,
            publishedError: error,
          })),
          { paths: row.paths, measure: (draw) => measure(row, { ...draw, backend }) },
        ),
      ),
    ),
};
