// A result's gain comes from counted work, and must count all of it.
import { expect, test } from "vitest";
import { estimate, loadModel } from "../../../src/node/index.js";

test("the steps of the ODE solver count against a hybrid limit", async () => {
  const { gain, levels, warnings } = await estimate(
    await loadModel("test/models/levien2017-gene-switch.ant"),
    {
      estimator: "hybrid-limit",
      slow: ["switch_off", "switch_on"],
      until: 10,
      observe: ["M"],
      tolerance: 2,
      seed: 1,
    },
  );
  // By its steps alone, a path of the limit would seem to cost a fraction of an exact one.
  expect(levels[0].cost).toBeLessThan(levels[1].cost / 5);
  expect(gain).toBeLessThan(0.2);
  expect(warnings.map(({ code }) => code)).toContain("no-gain");
});
