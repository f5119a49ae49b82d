// Every figure of the leaping methods, on each backend that has the method.
import { methodNamed } from "../../src/methods/index.js";
import { leapRows, measure, titleOf } from "../../test/support/leap-figures.js";
import { figuresCase } from "../figures.js";
import { paperOf } from "../sources.js";
import { backends, type Suite } from "../suite.js";

export const leaps: Suite = {
  name: "leaps",
  cases: () =>
    leapRows.flatMap((row) => {
      const { support } = methodNamed(row.options.method);
      return backends
        .filter((backend) => backend in support)
        .map((backend) =>
          figuresCase(
            `${titleOf(row)}, ${backend}`,
            row.figures.map(({ kind, of, value, error }) => ({
              source: paperOf(row.model),
              what: `${titleOf(row)}, ${backend}: ${kind === "tally" ? `${of} a path` : `${kind} of ${of}`}`,
              published: Number(value.toPrecision(8)),
              publishedError: error || undefined,
            })),
            { paths: row.paths, measure: (draw) => measure(row, { ...draw, backend }) },
          ),
        );
    }),
};
