// Array-RQMC for fixed-step leaps. Puchhammer, Ben Abdellah and L'Ecuyer 2021, Bulletin of
// Mathematical Biology.
//
// 1. Advance an array of n chains together, one leap at a time.
// 2. Before each leap, sort the chains by their state, and give the i-th chain the i-th point of a
//    randomised quasi-Monte Carlo set, in place of independent uniforms.
// 3. Repeat with m independent arrays. The interval comes from their means, never from the spread
//    within one array.
//
// n is `chains`, and m is `replications`. This file chooses n and the sort; the kernel `array` does
// steps 1 and 2. `rqmc` leaves out the sort (Beentjes and Baker 2019, Bulletin of Mathematical
// Biology).
import { OptionError, type Warning } from "../../../model/errors.js";
import type { Settings } from "../../../options/table.js";
import { costFor, targetsOf, termOf } from "../../sampling/allocation.js";
import { type EstimatorReport, type Plan, planOf } from "../../sampling/plan.js";
import type { Term } from "../../sampling/sample.js";
import type { Sampler } from "../../sampling/sampler.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import {
  arrayOptions,
  arraySizes,
  type ArrayTerm,
  closerPilotSize,
  MOST_CHAINS,
  pilotArrays,
  resized,
  settingOf,
} from "./arrays.js";
import { bestSort, HORIZON } from "./sort-pilot.js";
import { sortOf, sortOption } from "./sorts.js";
import {
  array,
  type ArrayKernel,
  type ChainSort,
} from "../../../methods/population/array/definition.js";
import { catalogue, methodNamed } from "../../../methods/index.js";

/** Smaller arrays have few values, and their means are far from normal. */
const LEAST_PLANNED_CHAINS = 64;

interface Request extends Settings<typeof arrayOptions> {
  estimator: string;
  /** Left out, a pilot picks it. */
  sort?: ChainSort;
  warnings?: Warning[];
}

function kernelOf({ job: { kernel }, goal }: Sampler, { pointSet, sort }: Request): ArrayKernel {
  const { paths: chains = LEAST_PLANNED_CHAINS } = goal;
  if (!Number.isInteger(Math.log2(chains)) || chains > MOST_CHAINS) {
    const near = Math.min(MOST_CHAINS, 2 ** Math.round(Math.log2(chains)));
    throw new OptionError(
      `--paths is the size of one array here, a power of two up to ${MOST_CHAINS}. Try ${near}.`,
    );
  }
  const step = methodNamed(kernel.name).arrayStep?.(kernel);
  if (!step) {
    throw new OptionError("Arrays take plain steps of tau or langevin. Leave out --midpoint.");
  }
  return {
    name: "array",
    ...step,
    chains,
    pointSet,
    sort: sort ?? HORIZON,
  };
}

/** Pilots larger and larger arrays, until it can tell the cheapest size for the tolerance. */
async function sizedTerm(
  sampler: Sampler,
  { kernel, plain, arrays }: { kernel: ArrayKernel; plain: Term; arrays: number },
): Promise<ArrayTerm & { total: number }> {
  const pilot = { ...(await pilotArrays(sampler, kernel, plain)), least: arrays };
  const targets = targetsOf(sampler, [pilot]);
  const [best] = arraySizes(sampler, { least: LEAST_PLANNED_CHAINS, arrays, plain })
    .map((chains) => resized(pilot, plain, chains))
    .map((term) => ({ ...term, total: costFor([term], targets) }))
    .sort((left, right) => left.total - right.total);
  const chains = closerPilotSize(kernel, best.kernel);
  return chains ? sizedTerm(sampler, { kernel: { ...kernel, chains }, plain, arrays }) : best;
}

async function planArrays({ sampler, method }: Estimation, request: Request): Promise<Plan> {
  const { estimator, replications: arrays } = request;
  const kernel = kernelOf(sampler, request);
  const plain = termOf(sampler, await sampler.plainPilot());
  const sorted = async (sized: ArrayKernel, cost: number): Promise<ChainSort> =>
    request.sort ?? bestSort(sampler, { kernel: sized, plain, cost });
  const describe = async (chosen: ArrayKernel): Promise<EstimatorReport> => ({
    estimator,
    bias: method.bias,
    warnings: request.warnings,
    array: settingOf(sampler, chosen),
    plain: await sampler.plainBeside(arrays * chosen.chains),
  });

  if (sampler.goal.paths !== undefined) {
    const steps = plain.steps * kernel.chains;
    const cost = arrays * sampler.replicateCost({ kernel, steps });
    const chosen = { ...kernel, sort: await sorted(kernel, cost) };
    const fixed = { stage: "arrays", request: { kernel: chosen, steps, count: arrays } };
    return { ...(await describe(chosen)), cost, terms: [], fixed };
  }
  let term = await sizedTerm(sampler, { kernel, plain, arrays });
  const sort = await sorted(term.kernel, term.total);
  if (sort !== kernel.sort)
    term = await sizedTerm(sampler, { kernel: { ...kernel, sort }, plain, arrays });
  return planOf(sampler, [term], await describe(term.kernel));
}

const shared = {
  options: { ...arrayOptions, sort: sortOption },
  support: array.support,
  methods: catalogue.filter(({ arrayStep }) => arrayStep).map(({ name }) => name),
  refusesDraws: true,
  arraysIn: ({ replications }: { replications: number }) => replications,
};

export const arrayRqmc = defineEstimator({
  name: "array-rqmc",
  summary: "Sorts arrays of leaping chains onto evenly spread points; keeps the leap's bias",
  paper: "Puchhammer, Ben Abdellah and L'Ecuyer 2021",
  ...shared,
  plan(estimation, settings) {
    const sort = sortOf(settings.sort, estimation.sampler.job.network);
    return planArrays(estimation, { ...settings, sort, estimator: "array-rqmc" });
  },
});

export const rqmc = defineEstimator({
  name: "rqmc",
  summary: "One evenly spread point for each leaping path, without a sort; for comparison",
  paper: "Beentjes and Baker 2019",
  ...shared,
  plan(estimation, settings) {
    const message = "--estimator rqmc sorts no chains, so --sort has no effect.";
    const warnings = settings.sort === "auto" ? [] : [{ code: "no-chains-sorted", message }];
    const sort = { name: "none" } as const;
    return planArrays(estimation, { ...settings, sort, warnings, estimator: "rqmc" });
  },
});
