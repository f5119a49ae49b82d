import { expect, test } from "vitest";
import { compiledModel } from "../../src/compiler/compiled-model.js";
import { changedSpecies, fixedChanges } from "../../src/model/effects.js";
import { jobOf } from "../support/jobs.js";

const { network } = jobOf(
  `total := A + B
  bind: A => B; k*exp(-k)*A
  back: B => A; B/(1 + total)
  feed: => A; dose*total*(1 + sin(time))
  A = 5; B = 0; k = 1; dose = 1; seen = 0
  at (time > 1): dose = 2
  at (B > 3): seen = 1`,
  { times: [2] },
);

test("a compiled model is plain data, and is made once", () => {
  expect(compiledModel(network)).toBe(compiledModel(network));
  expect(structuredClone(compiledModel(network))).toEqual(compiledModel(network));
});

test("its code computes a shared rule once, after its operands, and leaves constants out", () => {
  const { code, constants } = compiledModel(network);
  const computed = code.propensities.instructions.flatMap(({ node, operands }, at) => {
    expect(Math.max(...(operands ?? []))).toBeLessThan(at);
    return operands ? [node] : [];
  });
  const totals = computed.filter(({ operands }) =>
    operands.every(({ kind }) => kind === "species"),
  );
  expect(totals).toHaveLength(1);
  expect(constants).toHaveLength(1);
  expect(computed).not.toContain(constants[0]);
});

test("it knows what is timed, what varies, and what is mass action", () => {
  const { schedule, varying, massAction } = compiledModel(network);
  expect(schedule).toEqual({ isTimed: [true, false], isScheduled: [true, false] });
  expect(varying).toEqual([2]);
  expect(massAction.map((law) => law?.factors)).toEqual([
    [{ species: 0, taken: 0 }],
    undefined,
    undefined,
  ]);
});

test("a consuming delay takes at the start and gives at the finish", () => {
  const text = "move: A => B; A; move.delay = 1; move.consuming = true; A = 1; B = 0";
  const [move] = jobOf(text, { times: [1] }).network.reactions;
  expect(fixedChanges(move, "start")).toEqual([{ species: 0, amount: -1 }]);
  expect(fixedChanges(move, "finish")).toEqual([{ species: 1, amount: 1 }]);
  expect(changedSpecies(move)).toEqual([0, 1]);
});
