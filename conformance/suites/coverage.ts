// Whether 95% intervals are honest: over 200 seeds, or 100 for the slowest, each must hold its target 90% of the time.
import {
  estimate,
  type EstimateOptions,
  parseModel,
  probability,
  type ProbabilityOptions,
  sensitivity,
} from "../../src/node/index.js";
import { poissonLogProbability } from "../../src/numerics/distributions/poisson.js";
import { figuresCase } from "../figures.js";
import type { Case, Suite } from "../suite.js";

const SEEDS = 200;

/** Two paths of a pair seldom differ in a decay of M, but far in P when they do. */
const [BIRTH, DECAY, YIELD] = [4, 0.3, 30];
const making = `birth: -> M; ${BIRTH}\nmake: -> P; ${YIELD}*M\nM = 0; P = 0`;
const withoutDecay = parseModel(making);
const bursts = parseModel(`${making}\ndecay: M -> ; ${DECAY}*M`);

const THRESHOLD = 6;
const COUNTS = Array.from({ length: 40 }, (_, count) => count);

function poissonLaw(mean: number): number[] {
  return COUNTS.map((count) => (mean > 0 ? Math.exp(poissonLogProbability(count, mean)) : +!count));
}

const meanOf = (law: number[]): number => law.reduce((sum, mass, count) => sum + mass * count, 0);
const tailOf = (law: number[]): number => law.slice(THRESHOLD).reduce((sum, mass) => sum + mass, 0);

/** The means of P and of the indicator at time 1. */
function exactTargets(): number[] {
  const mean = (BIRTH / DECAY) * (1 - Math.exp(-DECAY));
  return [(YIELD * (BIRTH - mean)) / DECAY, tailOf(poissonLaw(mean))];
}

/** The same for the chain of so many leaps, from its transition matrix. */
function leapTargets(leaps: number): number[] {
  const births = poissonLaw(BIRTH / leaps);
  let law = poissonLaw(0);
  let made = 0;
  for (let leap = 0; leap < leaps; leap++) {
    made += (YIELD * meanOf(law)) / leaps;
    const next = COUNTS.map(() => 0);
    law.forEach((mass, count) =>
      poissonLaw((DECAY * count) / leaps).forEach((decayMass, decays) =>
        births.forEach((birthMass, born) => {
          const after = Math.max(0, count + born - decays);
          if (after < next.length) next[after] += mass * decayMass * birthMass;
        }),
      ),
    );
    law = next;
  }
  return [made, tailOf(law)];
}

interface Found {
  estimator: string;
  estimates: { lower: number | null; upper: number | null }[];
}

export function coverageCase(
  name: string,
  target: number,
  run: (seed: number) => Promise<Found>,
  paths = SEEDS,
  least = 0.9,
): Case {
  const figure = { source: "the 95% level", what: `coverage of ${name}`, published: least };
  return figuresCase(name, [{ ...figure, bound: "at least" }], {
    paths,
    async measure({ paths: seeds, seed: attempt }) {
      let covered = 0;
      for (let seed = 0; seed < seeds; seed++) {
        const { estimator, estimates } = await run(attempt * 10_000 + seed);
        if (!name.startsWith(estimator) && !name.startsWith("auto")) {
          throw new Error(`${estimator} ran in its place.`);
        }
        covered += Number(
          Number(estimates[0].lower) <= target && target <= Number(estimates[0].upper),
        );
      }
      return [{ value: covered / seeds }];
    },
  });
}

/** `tightness` divides the tolerances, so that each estimator runs past its least sizes. */
const trials: { options: EstimateOptions; leaps?: number; tightness: number }[] = [
  { options: { estimator: "monte-carlo" }, tightness: 1 },
  { options: { estimator: "auto" }, tightness: 1 },
  { options: { estimator: "multilevel", levels: [1, 3] }, tightness: 1.5 },
  { options: { estimator: "multilevel", levels: [1, 3], biased: true }, leaps: 27, tightness: 1.5 },
  { options: { estimator: "adaptive-multilevel", controls: [0.9, 0.3] }, tightness: 1 },
  { options: { estimator: "multilevel-rqmc", levels: [1, 2] }, tightness: 5 },
  { options: { estimator: "array-rqmc", steps: 4 }, leaps: 4, tightness: 20 },
  { options: { estimator: "array-rqmc", steps: 4, pointSet: "lattice" }, leaps: 4, tightness: 20 },
  { options: { estimator: "rqmc", steps: 4 }, leaps: 4, tightness: 10 },
  { options: { estimator: "antithetic" }, tightness: 2 },
  { options: { estimator: "reduced-model", reduced: withoutDecay }, tightness: 1 },
  { options: { estimator: "hybrid-limit", slow: ["birth", "decay"] }, tightness: 0.6 },
];

const quantities = [
  { formula: "P", tolerance: 3 },
  { formula: `M >= ${THRESHOLD}`, tolerance: 0.03 },
];

const alone = { until: 1, backend: "cpu", threads: 1 } as const;

/** Arrivals only grow, so reaching a count by time 1 is a tail of the Poisson law. */
const arrivals = parseModel("-> X; 4\nX = 0");

function rareCase(estimator: ProbabilityOptions["estimator"], count: number): Case {
  const target = poissonLaw(4)
    .slice(count)
    .reduce((sum, mass) => sum + mass, 0);
  const options = { ...alone, reach: `X >= ${count}`, tolerance: "10%", budget: 2e5 } as const;
  return coverageCase(`${estimator}, X reaches ${count}`, target, (seed) =>
    probability(arrivals, { ...options, estimator, seed }),
  );
}

/** Outputs that a first sample shows nothing of. The last reference is the master equation's. */
function unseenCases(): Case[] {
  const slow = parseModel("-> X; k; X = 0; k = 0.1");
  const mutants = parseModel("W -> 2 W; W; W -> W + M; 1e-3*W; M -> 2 M; 3*M; W = 1; M = 0");
  const gene = parseModel("Off -> On; 1e-5*Off; -> X; 5 + 50*On; Off = 1; On = 0; X = 0");
  const slope = { ...alone, until: 100, observe: ["X >= 15"], parameter: ["k"], tolerance: 0.5 };
  const mean = { ...alone, until: 3, observe: ["M"], tolerance: 1 };
  return [
    coverageCase(
      "coupled, a condition on which pairs seldom differ",
      100 * poissonLaw(10)[14],
      (seed) => sensitivity(slow, { ...slope, seed }),
    ),
    coverageCase(
      "auto, the mean of rare mutants",
      (1e-3 * (Math.exp(9) - Math.exp(3))) / 2,
      (seed) => estimate(mutants, { ...mean, seed }),
      SEEDS / 2,
    ),
    coverageCase(
      "auto, a count reached through a rare switch",
      7.345e-6,
      (seed) => probability(gene, { ...alone, reach: "X >= 20", method: "direct", seed }),
      SEEDS / 2,
    ),
  ];
}

export const coverage: Suite = {
  name: "coverage",
  cases: () => [
    ...trials.flatMap(({ options, leaps, tightness }) => {
      const targets = leaps ? leapTargets(leaps) : exactTargets();
      const name = [options.estimator, options.biased && "biased", options.pointSet].filter(
        Boolean,
      );
      return quantities.map(({ formula, tolerance }, at) => {
        const goal = { ...alone, ...options, observe: [formula], tolerance: tolerance / tightness };
        return coverageCase(`${name.join(" ")}, ${formula}`, targets[at], (seed) =>
          estimate(bursts, { ...goal, seed }),
        );
      });
    }),
    rareCase("monte-carlo", 8),
    rareCase("doubly-weighted", 16),
    ...unseenCases(),
  ],
};
