import { expect, test } from "vitest";
import { sample } from "../../support/jobs.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  varianceScore,
} from "../../support/statistics.js";
import { finalScore, last, paper, run } from "../exact/support.js";

const method = "slow-scale";
const enzyme = paper("gillespie2013-stiff-enzyme");
const kernel = { name: method, partialEquilibrium: false, separation: 0.1 };

test("the closed form gives the slow and the fast species their laws", () =>
  expectWithinError(500, async (draw) => {
    const request = { ...draw, kernel, times: [0, 20000], observe: ["S3", "S2"] };
    const [, start, slow, fast] = await sample(paper("gillespie2013-stiff-isomerisation"), request);
    expect(new Set(start)).toEqual(new Set([600]));
    return [
      meanScore(slow, 510.244),
      varianceScore(slow, 19.121 ** 2),
      lawScore(fast, binomialLaw(1800, (1 - 510.244 / 1800) / 3)),
    ];
  }));

test.each([
  { partialEquilibrium: false, expected: 12.1925 },
  { partialEquilibrium: true, expected: 12.0418 },
])("the enzyme's product is $expected", ({ partialEquilibrium, expected }) =>
  expectWithinError(8000, (draw) => {
    const options = { ...draw, method, partialEquilibrium, fast: ["bind", "unbind"] };
    return finalScore(enzyme, { ...options, times: [30], observe: ["P"] }, expected);
  }),
);

test.each([
  {
    title: "a fast cycle",
    text: "A => B; 900*A; B => C; 600*B; C => A; 300*C; 2 C => P; 0.05*C*(C - 1); A = 8; B = 0; C = 0; P = 0",
  },
  {
    title: "two separate pairs",
    text: "A -> B; 500*A - 300*B; 2 C -> P; 100*C*(C - 1) - 400*P; B => C; 0.5*B; A = 8; B = 0; C = 0; P = 0",
  },
])("$title agrees with the master equation", async ({ text }) => {
  const options = { times: [1], observe: ["P"] };
  const { mean } = await last(text, { ...options, method: "fsp" });
  await expectWithinError(1000, (draw) => finalScore(text, { ...options, ...draw, method }, mean));
});

test.each([
  [enzyme, { fast: ["bind", "unbind"], set: { c3: 50 } }, /scales are not separate.*disturbs/],
  [enzyme, { fast: ["bind", "unbind"], times: [1e-4, 1] }, /first output is at time 0.0001/],
  [enzyme, { fast: ["bind"] }, /do not settle/],
  [enzyme, { fast: ["bnd"] }, /no reaction.*bind/],
  [enzyme, { set: { c3: 100 } }, /pilot found no reactions/],
])("refuses case %#", async (text, options, message) => {
  await expect(run(text, { method, times: [1], paths: 2, ...options })).rejects.toThrow(message);
});
