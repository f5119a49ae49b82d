import { expect, test } from "vitest";
import { exactVariants, leapVariants } from "../support/methods.js";
import { expectWithinError, score } from "../support/statistics.js";
import { HORIZON } from "./models.js";
import { codesOf, forModels, run } from "./runs.js";

const stopWhen = "A + B + C >= 1e12";

/** These draw the firings that cancel, which takes random numbers of its own. */
const drawsMore = ({ method }) => ["remm-tau", "integral-tau"].includes(method.name);

test.each(leapVariants)("watching leaves each path of $title as it was", (variant) =>
  forModels(variant, { count: 8, counts: [0, 7, 60, 900], edges: true }, async (model) => {
    const plain = await run(model, variant);
    const watched = await run(model, variant, { stopWhen, firings: !drawsMore(variant) });
    expect(watched.run.steps).toBe(plain.run.steps);
    expect(codesOf(watched)).toEqual(codesOf(plain));
    plain.observables.forEach(({ mean }, at) =>
      expect(watched.observables[at].mean[0]).toBeCloseTo(mean[0], 6),
    );
  }),
);

test.each(exactVariants)("watching leaves the distribution of $title as it was", (variant) =>
  forModels(variant, { count: 3 }, (model) =>
    expectWithinError(200, async (size) => {
      const shared = { ...size, observe: ["A", "B", "(A - C)^2"] };
      const times = [0.3, 0.6, 1, 1.1, HORIZON];
      const plain = await run(model, variant, shared);
      const watched = await run(model, variant, {
        ...shared,
        seed: 10 + size.seed,
        times,
        stopWhen,
        firings: true,
      });
      return plain.observables.map(({ mean, standardError }, at) => {
        const other = watched.observables[at];
        return score(other.mean.at(-1), mean[0], standardError[0], other.standardError.at(-1));
      });
    }),
  ),
);
