// The work of `doctor --benchmark`: small models whose means are known in closed form.
import { sumOf } from "../../numerics/statistics/weights.js";

export interface KnownAnswer {
  name: string;
  command: "simulate" | "estimate";
  model: string;
  options: object;
  /** The mean of the first observable at the horizon. */
  expected: number;
}

const birthDeath = (rate: number): string => `-> S; ${rate}; S -> ; S; S = 0`;

/** From 0, the count is Poisson with this mean. */
const birthDeathMean = (rate: number, time: number): number => rate * (1 - Math.exp(-time));

const BINDING = "A + B -> C; A*B/100; C -> A + B; C; A = 100; B = 100; C = 0";

/** By detailed balance. */
function boundInEquilibrium(): number {
  const weights = [1];
  for (let bound = 0; bound < 100; bound++)
    weights.push((weights[bound] * (100 - bound) ** 2) / 100 / (bound + 1));
  return sumOf(weights.map((weight, bound) => bound * weight)) / sumOf(weights);
}

/** 100 molecules move along it, and each has made a Poisson number of moves. */
const CHAIN = Array.from(
  { length: 100 },
  (_, at) => `S${at} -> S${at + 1}; S${at}; S${at + 1} = 0`,
).concat("S0 = 100");

const chanceOfTenMoves = (10 ** 10 * Math.exp(-10)) / 3_628_800;

export const knownAnswers: readonly KnownAnswer[] = [
  {
    name: "direct, birth and death",
    command: "simulate",
    model: birthDeath(100),
    options: { method: "direct", times: [10] },
    expected: birthDeathMean(100, 10),
  },
  {
    name: "direct, binding",
    command: "simulate",
    model: BINDING,
    options: { method: "direct", times: [20], observe: ["C"] },
    expected: boundInEquilibrium(),
  },
  {
    name: "direct, 100 reactions",
    command: "simulate",
    model: CHAIN.join("\n"),
    options: { method: "direct", times: [10], observe: ["S10"] },
    expected: 100 * chanceOfTenMoves,
  },
  {
    name: "direct, a rate that varies",
    command: "simulate",
    model: "-> S; 100*(1 + sin(time)); S = 0",
    options: { method: "direct", times: [10] },
    expected: 100 * (11 - Math.cos(10)),
  },
  {
    name: "direct, a formula at 101 times",
    command: "simulate",
    model: birthDeath(10),
    options: { method: "direct", until: 5, observe: ["S*(S - 1)/2"] },
    expected: birthDeathMean(10, 5) ** 2 / 2,
  },
  {
    name: "tau, 100 leaps",
    command: "simulate",
    model: birthDeath(10_000),
    options: { method: "tau", times: [2], steps: 100 },
    // The mean of leaps follows Euler's method.
    expected: 10_000 * (1 - 0.98 ** 100),
  },
  {
    name: "multilevel, birth and death",
    command: "estimate",
    model: birthDeath(1000),
    options: { estimator: "multilevel", until: 2, levels: [2, 4] },
    expected: birthDeathMean(1000, 2),
  },
];
