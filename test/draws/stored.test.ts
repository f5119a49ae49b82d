// Draws as SBML writes them, and as checkpoints and shards store them.
import { expect, test } from "vitest";
import { fromStored, networkForm, toStored } from "../../src/execution/stored-form.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { check, parseModel } from "../../src/node/index.js";
import { cn, decayLists, math, sbml } from "../formats/support.js";
import { bursty, delayed } from "./support.js";

test("SBML's distrib symbols are draws", async () => {
  const symbol = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/distrib/gamma"/>';
  const draw = math(`<apply>${symbol}${cn(2)}${cn(3)}</apply>`);
  const root =
    'xmlns:p="http://www.sbml.org/sbml/level3/version1/distrib/version1" p:required="true"';
  const InitialAssignments = `<initialAssignment symbol="k">${draw}</initialAssignment>`;
  const { draws } = await check(parseModel(sbml({ ...decayLists, InitialAssignments }, { root })));
  expect(draws).toEqual([
    { place: "initial value", name: "k", distribution: "gamma(2, 3)", mean: 6 },
  ]);
});

test("a network with every kind of draw survives its stored form", () => {
  const event = `at exponential(1) after (P > 3), priority = uniform(0, 1), fromTrigger = false: P = poisson(1)`;
  const { network } = prepareFromText(parseModel([bursty, delayed, event].join("\n")), {
    amounts: "whole",
  });
  expect(network.variables).toHaveLength(5);
  expect(fromStored(toStored(network, networkForm), networkForm)).toEqual(network);
});
