// Faults that users have reported in other simulators, for every exact method on every backend.
import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/methods/catalogue/index.js";
import { parseModel, RefusalError, simulate } from "../../src/node/index.js";
import { expectWithinError, score } from "../support/statistics.js";

interface Pitfall {
  name: string;
  text: string;
  times: number[];
  /** The mean of each formula at each time. */
  means: Record<string, number[]>;
  paths?: number;
  /** Whether 32-bit lanes may refuse it. */
  strainsLanes?: boolean;
}

const { exp } = Math;
const survival = exp(-1);
const ticks = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const chain = (name: string) =>
  `S -> E; lambda*S\nE -> I; ${name}*E\nS = 1000; E = 0; I = 0; lambda = 1; ${name} = 1`;
const ramp = "u := 3*time^2; -> X; u; X = 0";
const dose = (sign: string) => `X -> ; X; X = 0; at (time ${sign} 2): X = 100`;
const dosed = `(X - ${100 * survival})^2*(time > 2)`;

const pitfalls: Pitfall[] = [
  {
    name: "a dimer law stops at one molecule",
    text: "2 P -> D; P*P; P = 3; D = 0",
    times: [0.25, 10],
    means: { P: [1 + 2 * exp(-2.25), 1] },
  },
  {
    name: "a law that counts pairs",
    text: "2 P -> D; P*(P - 1)/2; P = 3; D = 0",
    times: [0.25, 10],
    means: { P: [1 + 2 * exp(-0.75), 1] },
  },
  {
    name: "consumption at a constant rate stops at zero",
    text: "X -> ; 2; X = 5",
    times: [2, 30],
    means: { X: [77 * exp(-4), 0], "X == 0": [1 - (103 / 3) * exp(-4), 1] },
  },
  {
    name: "an almost whole start",
    text: "X -> ; X\n-> C; 1\nX = 0.29*100; C = 0",
    times: [0, 30],
    means: { X: [29, 0], C: [0, 30] },
  },
  ...[ticks, [0, 10]].map((times) => ({
    name: `an output precedes the next jump, at ${times.length} times`,
    text: "A -> ; 0.1*A; A = 1",
    times,
    means: { A: times.map((time) => exp(-0.1 * time)) },
  })),
  ...[[1, 2], [2]].map((times) => ({
    name: `a rule in time does not go stale, at ${times}`,
    text: ramp,
    times,
    means: { X: times.map((t) => t ** 3), "(X - time^3)^2": times.map((t) => t ** 3) },
  })),
  ...[">=", "=="].flatMap((sign) => [
    {
      name: `an event at time ${sign} 2 precedes the output there`,
      text: dose(sign),
      times: [1, 2, 3],
      means: { X: [0, 100, 100 * survival], [dosed]: [0, 0, 100 * survival * (1 - survival)] },
    },
    {
      name: `an event at time ${sign} 2 fires between outputs`,
      text: dose(sign),
      times: [0, 3],
      means: { X: [0, 100 * survival] },
    },
  ]),
  {
    name: "a boundary species is not consumed",
    text: "$S -> P; 0.5*S; S = 4; P = 0",
    times: [5],
    means: { S: [4], P: [10] },
  },
  {
    name: "a net rate keeps the noise of both directions",
    text: "A -> B; A - B; A = 100; B = 0",
    times: [10],
    means: { A: [50], "(A - 50)^2": [25] },
    paths: 2000,
  },
  {
    name: "names that hold each other",
    text: chain("Sa"),
    times: [1],
    means: { S: [1000 * survival], E: [1000 * survival], I: [1000 * (1 - 2 * survival)] },
    paths: 2000,
  },
  {
    name: "the total rate does not drift at extinction",
    text: "A -> ; 1e12/3*A\nB -> ; 0.001*B\nA = 1000; B = 10",
    times: [1000, 1e6],
    means: { A: [0, 0], B: [10 * survival, 0] },
    paths: 2000,
  },
  {
    name: "steps below the precision of the clock",
    text: "-> X; k; X = 0; k = 0; at (time >= 1000000): k = 1000",
    times: [1e6, 1e6 + 1],
    means: { X: [0, 1000] },
    paths: 2000,
  },
  {
    name: "a Hill function of large arguments",
    text: "-> Y; 2*X^10/(K^10 + X^10); species X = 1e5; K = 1e5; Y = 0",
    times: [1],
    means: { Y: [1] },
    strainsLanes: true,
  },
  {
    name: "pairs beyond 2^32",
    text: "2 P -> D; 1e-9*P*(P - 1)/2; P = 1e5; D = 0",
    times: [1],
    means: { D: [4.9995] },
  },
  {
    name: "a count beyond 2^31",
    text: "Z -> ; 1e-9*Z; Z = 3000000001",
    times: [0, 1],
    means: { Z: [3000000001, 2999999998] },
    strainsLanes: true,
  },
];

const runners = catalogue
  .filter(({ family }) => family === "exact")
  .flatMap(({ name, support }) => Object.keys(support).map((backend) => [name, backend]));

describe.each(runners)("%s on the %s", (method, backend) => {
  const run = (text: string, options: object) =>
    simulate(parseModel(text), { method, backend, threads: 1, ...options });

  test.for(pitfalls)("$name", async (pitfall, { skip }) => {
    const { text, times, means, paths = 10_000, strainsLanes } = pitfall;
    const options = { times, observe: Object.keys(means) };
    const mayRefuse = (error) =>
      error instanceof RefusalError &&
      (/cannot honour/.test(error.message) || (strainsLanes && backend === "gpu"));
    await expectWithinError(paths, async (draw) => {
      const { observables } = await run(text, { ...options, ...draw }).catch((error) =>
        mayRefuse(error) ? skip(error.message) : Promise.reject(error),
      );
      return observables.flatMap(({ name, mean, standardError }) =>
        means[name].map((expected, at) => score(mean[at], expected, standardError[at])),
      );
    });
  });

  test("a parameter's name changes no path", async () => {
    const named = async (name: string) =>
      (await run(chain(name), { times: [1], paths: 4, seed: 1 })).observables;
    const expected = await named("Sa");
    for (const name of ["loop", "f32", "constructor", "__proto__", "pi", "gamma", "time"]) {
      expect(await named(name)).toEqual(expected);
    }
  });
});

test.each(["cpu", "gpu"] as const)(
  "leaps never leave a count below 0 on the %s",
  async (backend) => {
    const options = { method: "tau", step: 1, times: [2, 30], paths: 1000, seed: 1 } as const;
    const model = parseModel("X -> ; 2; X = 5");
    const { observables } = await simulate(model, { ...options, backend, observe: ["X < 0", "X"] });
    expect(observables[0].mean).toEqual([0, 0]);
    expect(observables[1].mean[1]).toBe(0);
  },
);
