import { describe, test } from "vitest";
import { methodNamed } from "../../../src/methods/index.js";
import { backends } from "../../support/jobs.js";
import { leapRows, measure, titleOf } from "../../support/leap-figures.js";
import { expectWithinError, score } from "../../support/statistics.js";

describe.each(backends)("on the %s", (backend) => {
  const rows = leapRows.filter(
    ({ isSlow, options }) => !isSlow && backend in methodNamed(options.method).support,
  );
  test.each(rows.map((row) => [titleOf(row), row]))("%s", (_, row) =>
    expectWithinError(row.paths, async (run) => {
      const ours = await measure(row, { ...run, backend });
      return row.figures.map(({ value, error }, at) =>
        score(ours[at].value, value, ours[at].standardError, error),
      );
    }),
  );
});
