// Array-RQMC on the examples of Puchhammer and others (2021), beside the paper's best figures.
import { rounded } from "../../src/results/layout.js";
import { estimate, type EstimateOptions, loadModel } from "../../src/node/index.js";
import { timed } from "../clock.js";
import type { Group, Line } from "../group.js";

interface Example {
  model: string;
  options: EstimateOptions & { steps: number; observe: [string] };
  bits: number;
  /** The paper's best variance reduction, at 2^19 chains, and the rate at which its variance falls. */
  best: number;
  rate: number;
}

const PAPER_BITS = 19;

/** A variance from so many arrays is good to a fifth. */
const ARRAYS = 48;

const schlogl: Example = {
  model: "schlogl-1d",
  options: { until: 4, steps: 16, observe: ["S1"], sort: "horizon" },
  bits: PAPER_BITS,
  best: 15_043,
  rate: 1.56,
};
const pka = { until: 0.05, steps: 256 };
const enzyme = { until: 2 ** 17, steps: 1024, sort: "species:S1" } as const;

const examples: Example[] = [
  {
    model: "isomerisation",
    options: { until: 1.6, steps: 8, observe: ["S1"], sort: "horizon", pointSet: "lattice" },
    bits: PAPER_BITS,
    best: 27_844,
    rate: 1.8,
  },
  schlogl,
  { ...schlogl, model: "schlogl", best: 6434, rate: 1.46 },
  {
    model: "pka",
    options: { ...pka, observe: ["PKA"], sort: "batch:PKA,cAMP" },
    bits: 12,
    best: 1979,
    rate: 1.17,
  },
  {
    model: "pka",
    options: { ...pka, observe: ["PKAr"], sort: "batch:PKAr,PKAc,PKA_cAMP4", pointSet: "lattice" },
    bits: 12,
    best: 3961,
    rate: 1.54,
  },
  { model: "enzyme", options: { ...enzyme, observe: ["S1"] }, bits: 12, best: 129_414, rate: 1.55 },
  {
    model: "enzyme",
    options: { ...enzyme, observe: ["S2"], pointSet: "lattice" },
    bits: 12,
    best: 20_153,
    rate: 1.7,
  },
];

/** The leaps of a timing of plain paths, on each backend. */
const PLAIN_LEAPS = { gpu: 2 ** 25, cpu: 2 ** 23 };

interface Measured extends Pick<Line, "traffic"> {
  nanosecondsPerLeap: number;
  reduction: number;
}

/** A small run comes first, and pays for the compiling. */
async function measured(name: string, options: EstimateOptions): Promise<Measured> {
  const model = await loadModel(`test/models/puchhammer2021-${name}.ant`);
  await estimate(model, { ...options, paths: 256 });
  const { result, seconds, traffic } = await timed(() => estimate(model, options));
  const nanosecondsPerLeap = (1e9 * seconds) / result.run.steps;
  return { nanosecondsPerLeap, reduction: Number(result.estimates[0].varianceReduction), traffic };
}

/** Gives the array's timing, and its rate of leaps as a share of that of plain paths. */
async function besidePlain(
  { model, options, bits }: Example,
  backend: "gpu" | "cpu",
): Promise<Measured & { share: number }> {
  const { until, steps, observe } = options;
  const shared = { until, steps, observe, method: "tau", backend, seed: 1 };
  const paths = Math.ceil(PLAIN_LEAPS[backend] / steps);
  const plain = await measured(model, { ...shared, estimator: "monte-carlo", paths });
  const arrays = { estimator: "array-rqmc", paths: 2 ** bits, replications: ARRAYS };
  const own = await measured(model, { ...options, ...shared, ...arrays });
  return { ...own, share: plain.nanosecondsPerLeap / own.nanosecondsPerLeap };
}

async function reductionLine(example: Example, backend: "gpu" | "cpu"): Promise<Line> {
  const { model, options, bits, best, rate } = example;
  const { reduction, share, traffic } = await besidePlain(example, backend);
  const name = `${model}, ${options.observe[0]}, 2^${bits} chains, ${backend}`;
  const paper = best / 2 ** ((rate - 1) * (PAPER_BITS - bits));
  const scaling = bits < PAPER_BITS ? `, scaled from ${best} at 2^${PAPER_BITS}` : "";
  return {
    name: `variance reduction, ${name}`,
    value: reduction,
    unit: "× tau",
    atLeast: Math.round(paper / 2),
    detail:
      `${ARRAYS} arrays, ${options.pointSet ?? "sobol"}, sort ${options.sort}; ` +
      `the paper's best is ${Math.round(paper)}${scaling}; ` +
      `a gain of ${rounded(reduction * share, 3)} at equal time`,
    traffic,
  };
}

export const arrays: Group = {
  name: "arrays",
  async *lines({ backends: [backend] }) {
    const { share, nanosecondsPerLeap, traffic } = await besidePlain(
      { ...schlogl, bits: 16 },
      backend,
    );
    yield {
      name: `array step with its sort, Schlögl, 2^16 chains, ${backend}`,
      value: share,
      unit: "× tau",
      atLeast: backend === "gpu" ? 0.333 : undefined,
      detail: `${rounded(nanosecondsPerLeap, 3)} ns for a leap of one chain`,
      traffic,
    };
    for (const example of examples) yield await reductionLine(example, backend);
  },
};
