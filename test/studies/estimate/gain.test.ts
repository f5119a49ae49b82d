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
      tolerance: 1,
      seed: 1,
    },
  );
  // By its steps alone, a path of the limit would seem to cost a fraction of an exact one.
  expect(levels[0].cost).toBeLessThan(levels[1].cost / 5);
  // Both sides pay the start of the command, which brings the gain of so short a run towards 1.
  expect(gain).toBeLessThan(0.7);
  expect(warnings.map(({ code }) => code)).toContain("no-gain");
});
