// Whether the intervals of martingale controls and of `auto` are honest. What the controls leave has
// heavy tails, so each 95% interval must hold its target on 92% of the seeds, at a tolerance that few
// paths meet and at one that would take plain paths up to a million.
import { estimate, type EstimateOptions, parseModel } from "../../src/node/index.js";
import type { Case, Suite } from "../suite.js";
import { coverageCase } from "./coverage.js";

const { exp, sin, cos } = Math;

interface Question {
  name: string;
  model: string;
  until: number;
  observe: string;
  /** The loose and the tight one. */
  tolerances: number[];
  /** A closed form. Left out, it is the master equation's. */
  mean?: number;
}

const questions: Question[] = [
  {
    name: "a protein",
    model: "-> M; 5; M -> ; M; M -> M + P; 10*M; P -> ; P; M = 0; P = 0",
    until: 2,
    observe: "P",
    tolerances: [0.5, 0.02],
    mean: 50 * (1 - 3 * exp(-2)),
  },
  {
    name: "a condition",
    model: "-> X; 30; 2 X -> ; 0.02*X*(X - 1); X = 0",
    until: 2,
    observe: "X >= 30",
    tolerances: [0.02, 0.003],
  },
  {
    name: "a heavy tail",
    model: "X -> 2 X; X; X = 1",
    until: 3,
    observe: "X^2",
    tolerances: [80, 8],
    mean: 2 * exp(6) - exp(3),
  },
  {
    name: "an outbreak that may die out",
    model: "S + I -> 2 I; 0.05*S*I; I -> ; I; S = 58; I = 2",
    until: 6,
    observe: "S",
    tolerances: [1, 0.4],
  },
  {
    name: "seasons and a dose",
    model: "-> X; 10*(1 + sin(3*time)); X -> ; X; X = 0; at (time >= 1): X = X + 20",
    until: 2,
    observe: "X",
    tolerances: [0.2, 0.01],
    mean: 10 * (1 - exp(-2)) + sin(6) - 3 * cos(6) + 3 * exp(-2) + 20 * exp(-1),
  },
  {
    name: "a delay",
    model: "make: -> X; 20; make.delay = 1; X -> ; X; X = 0",
    until: 2,
    observe: "X",
    tolerances: [0.2, 0.04],
    mean: 20 * (1 - exp(-1)),
  },
];

const LEAST_COVERAGE = 0.92;
const SEEDS = 200;
/** On the 32-bit backends. */
const FEWER_SEEDS = 50;

function caseOf(question: Question, tolerance: number, how: EstimateOptions, seeds: number): Case {
  const model = parseModel(question.model);
  const asked = { until: question.until, observe: [question.observe], threads: 1 };
  const name = `${how.estimator}, ${question.name} to ± ${tolerance}, ${how.backend}`;
  return {
    name,
    async run() {
      const solving = { ...asked, estimator: "fsp", tolerance: 1e-4 * tolerance } as const;
      const mean = question.mean ?? Number((await estimate(model, solving)).estimates[0].value);
      const run = (seed: number): ReturnType<typeof estimate> =>
        estimate(model, { ...asked, ...how, tolerance, seed });
      return coverageCase(name, mean, run, seeds, LEAST_COVERAGE).run();
    },
  };
}

export const controls: Suite = {
  name: "controls",
  cases: () =>
    questions.flatMap((question, at) => {
      const [, tight] = question.tolerances;
      const on = (backend: "cpu" | "gpu" | "wasm"): EstimateOptions => ({
        estimator: "martingale",
        backend,
      });
      return [
        ...question.tolerances.flatMap((tolerance) => [
          caseOf(question, tolerance, on("cpu"), SEEDS),
          caseOf(question, tolerance, { estimator: "auto", backend: "auto" }, SEEDS),
        ]),
        caseOf(question, tight, on(at % 2 === 0 ? "wasm" : "gpu"), FEWER_SEEDS),
      ];
    }),
};
