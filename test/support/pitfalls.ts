// Kinds of fault that other simulators have had, each as a small model with its right answer.

export interface Pitfall {
  title: string;
  model: string;
  /** Each grid must give the same answers. */
  grids: number[][];
  /** An observable, a time, its mean there and, if that is checked too, its variance. */
  answers: [observable: string, time: number, mean: number, variance?: number][];
  /** Conditions that hold on every path, at every time. */
  invariants?: string[];
  /** About how many events a path has. */
  events: number;
  /** A fixed step that suits it; none if its time scales lie too far apart. */
  step?: number;
  /** Whether it turns on single molecules, of which real-valued counts know nothing. */
  isDiscrete?: boolean;
  isBeyond32Bits?: boolean;
}

const dimer = (law: string, rate: number): Pitfall => ({
  title: `the dimer law ${law} leaves the last molecule alone`,
  model: `r: 2 P -> D; ${law}\nP = 3; D = 0; k = 1`,
  grids: [[0, 0.25, 10]],
  answers: [
    ["P", 0.25, 1 + 2 * Math.exp(-rate / 4)],
    ["P", 10, 1],
    ["D", 10, 1],
  ],
  invariants: ["P >= 0"],
  step: 0.01,
  isDiscrete: true,
  events: 1,
});

const dose = (trigger: string): Pitfall => ({
  title: `the event at ${trigger} comes before the output, with nothing able to fire`,
  model: `r: X -> ; k*X\nX = 0; k = 1\ndose: at (${trigger}): X = 100`,
  grids: [[0, 1, 2, 3], [0, 3]], // prettier-ignore
  answers: [
    ["X", 1, 0],
    ["X", 2, 100],
    ["X", 3, 100 / Math.E, (100 / Math.E) * (1 - 1 / Math.E)],
  ],
  events: 63,
  step: 0.02,
});

export const namedChain = (name: string): string =>
  `r1: S -> E; lambda*S\nr2: E -> I; ${name}*E\nS = 1000; E = 0; I = 0; lambda = 1; ${name} = 1`;

const hill = "hill: -> Y; v*X^n/(K^n + X^n)\nspecies X = 100000\nY = 0; K = 100000; n = 10; v = 2";
const manyDimers = "dim: 2 P -> D; k*P*(P-1)/2\nP = 100000; D = 0";
const billions = "big: Z -> ; k*Z\nZ = 3000000001";

const large = (title: string, parts: string[], answers: Pitfall["answers"]): Pitfall => ({
  title,
  model: [...parts, "k = 1e-9"].join("\n"),
  grids: [[0, 1]],
  answers,
  events: 9,
  step: 0.1,
  isDiscrete: true,
  isBeyond32Bits: parts.includes(billions),
});

const ofHill: Pitfall["answers"] = [["Y", 1, 1, 1]];
const ofDimers: Pitfall["answers"] = [["D", 1, 4.9995]];
const ofBillions: Pitfall["answers"] = [
  ["Z - 3000000001", 0, 0],
  ["Z - 3000000001", 1, -3],
];

export const pitfalls: Pitfall[] = [
  dimer("k*P*P", 9),
  dimer("k*P*(P-1)/2", 3),
  {
    title: "consumption at a constant rate stops at 0",
    model: "r: X -> ; v\nX = 5; v = 2",
    grids: [[0, 2, 30]],
    answers: [
      ["X", 2, 77 * Math.exp(-4)],
      ["X == 0", 2, 1 - (103 / 3) * Math.exp(-4)],
      ["X", 30, 0],
    ],
    invariants: ["X >= 0"],
    events: 5,
    step: 0.05,
    isDiscrete: true,
  },
  {
    title: "an almost whole count does not freeze the run",
    model: "decay: X -> ; X\ntick: -> C; 1\nX = 0.29*100; C = 0",
    grids: [[0, 30]],
    answers: [
      ["X", 0, 29],
      ["X", 30, 0],
      ["C", 30, 30, 30],
    ],
    events: 59,
    step: 0.2,
    isDiscrete: true,
  },
  {
    title: "an output holds the state before the next jump",
    model: "r: A -> ; k*A\nA = 1; k = 0.1",
    grids: [Array.from({ length: 11 }, (_, time) => time), [0, 10]],
    answers: [
      ["A", 1, Math.exp(-0.1)],
      ["A", 10, Math.exp(-1)],
    ],
    step: 0.2,
    isDiscrete: true,
    events: 1,
  },
  {
    title: "a rule of time does not go stale",
    model: "u := 3*time^2\nr: -> X; u\nX = 0",
    grids: [[0, 1, 2], [0, 2]], // prettier-ignore
    answers: [
      ["X", 1, 1, 1],
      ["X", 2, 8, 8],
    ],
    events: 200,
    step: 0.01,
    isDiscrete: true,
  },
  dose("time >= 2"),
  dose("time == 2"),
  {
    title: "a boundary species is not consumed",
    model: "r: $S -> P; k*S\nS = 4; P = 0; k = 0.5",
    grids: [[0, 5]],
    answers: [["P", 5, 10, 10]],
    invariants: ["S == 4"],
    events: 10,
    step: 1,
    isDiscrete: true,
  },
  {
    title: "a reversible law keeps its noise",
    model: "r: A -> B; kf*A - kr*B\nA = 100; B = 0; kf = 1; kr = 1",
    grids: [[0, 10]],
    answers: [["A", 10, 50, 25]],
    step: 0.04,
    events: 1000,
  },
  {
    title: "names may be keywords, or parts of each other",
    model: namedChain("Sa"),
    grids: [[0, 1]],
    answers: [
      ["S", 1, 1000 / Math.E],
      ["E", 1, 1000 / Math.E],
      ["I", 1, 1000 * (1 - 2 / Math.E)],
    ],
    events: 900,
    step: 0.02,
  },
  {
    title: "the total rate does not drift at extinction",
    model: "fast: A -> ; kf*A\nslow: B -> ; ks*B\nA = 1000; B = 10; kf = 1e12/3; ks = 0.001",
    grids: [[0, 1000, 1e6]],
    answers: [
      ["A", 1000, 0],
      ["B", 1000, 10 / Math.E, (10 / Math.E) * (1 - 1 / Math.E)],
      ["A + B", 1e6, 0],
    ],
    events: 1010,
  },
  {
    title: "steps below the clock's spacing still count",
    model: "r: -> X; k\nX = 0; k = 0\nstart: at (time >= 1000000): k = 1000",
    grids: [[0, 1_000_000, 1_000_001]],
    answers: [
      ["X", 1_000_000, 0],
      ["X", 1_000_001, 1000, 1000],
    ],
    step: 1e5,
    events: 1000,
  },
  large("a Hill law of large counts does not overflow", [hill], ofHill),
  large("P (P - 1) does not overflow", [manyDimers], ofDimers),
  large("a count of billions is exact", [billions], ofBillions),
  large(
    "nor do all three together",
    [hill, manyDimers, billions],
    [...ofHill, ...ofDimers, ...ofBillions],
  ),
];
