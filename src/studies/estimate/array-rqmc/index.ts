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
import { catalogue, methodNamed } from "../../../methods/index.js";
import {
  array,
  type ArrayKernel,
  type ChainSort,
} from "../../../methods/population/array/definition.js";
import { slotsRead } from "../../../model/analysis/dependencies.js";
import { OptionError, type Warning } from "../../../model/errors.js";
import type { Settings } from "../../../options/table.js";
import { costFor, targetsOf, termOf, worstRatio } from "../../sampling/allocation.js";
import { type EstimatorReport, type Plan, planOf } from "../../sampling/plan.js";
import type { Term } from "../../sampling/sample.js";
import type { Sampler } from "../../sampling/sampler.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import {
  arrayOptions,
  type ArrayTerm,
  closerPilotSize,
  forecastsBySize,
  MOST_CHAINS,
  PILOT_ARRAYS,
  pilotArrays,
  settingOf,
} from "./arrays.js";
import { HORIZON, sortOf } from "./sorts.js";

/** Smaller arrays have few values, and their means are far from normal. */
const LEAST_PLANNED_CHAINS = 64;

interface Request extends Omit<Settings<typeof arrayOptions>, "sort"> {
  estimator: string;
  /** Left out, a pilot picks it. */
  sort?: ChainSort;
  warnings?: Warning[];
}

function kernelOf({ job: { kernel }, goal }: Sampler, request: Request): ArrayKernel {
  const { pointSet, sort = HORIZON } = request;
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
  return { name: "array", ...step, chains, pointSet, sort };
}

/** Pilots larger and larger arrays, until it can tell the cheapest size for the tolerance. */
async function sizedTerm(
  sampler: Sampler,
  { kernel, plain, arrays }: { kernel: ArrayKernel; plain: Term; arrays: number },
): Promise<ArrayTerm & { total: number }> {
  const pilot = await pilotArrays(sampler, kernel, plain);
  const targets = targetsOf(sampler, [pilot]);
  const [best] = forecastsBySize(sampler, pilot, { least: LEAST_PLANNED_CHAINS, arrays, plain })
    .map((term) => ({ ...term, total: costFor([term], targets) }))
    .sort((left, right) => left.total - right.total);
  const chains = closerPilotSize(kernel, best.kernel);
  return chains ? sizedTerm(sampler, { kernel: { ...kernel, chains }, plain, arrays }) : best;
}

/** The share of the run's cost that all the trials together may take. */
const TRIAL_SHARE = 1 / 4;
/**
 * The size of a trial's arrays. Below the least all sorts do much alike, and above the most nothing
 * more is learnt.
 */
const LEAST_TRIAL_CHAINS = 2 ** 8;
const MOST_TRIAL_CHAINS = 2 ** 13;
const MOST_SINGLE_SPECIES = 6;
/** The variance of a few arrays is uncertain by a third, so a rival must be clearly better. */
const CLEAR_GAIN = 1.5;

/** The species on which the propensities rest, observed ones first. */
function likelySpecies({ job: { network } }: Sampler): number[] {
  const rates = network.reactions.map(({ propensity }) => propensity);
  const outputs = network.observables.map(({ value }) => value);
  const [read, observed] = [rates, outputs].map((formulas) => slotsRead(formulas, "species"));
  const likely = new Set([...observed.filter((species) => read.includes(species)), ...read]);
  return [...likely].slice(0, MOST_SINGLE_SPECIES);
}

/**
 * `--sort auto`: tries the sorts on small arrays, and takes the one that leaves the least variance.
 * `cost` is that of the run, at the backend's prices, with `kernel` as it stands.
 */
async function bestSort(
  sampler: Sampler,
  { kernel, plain, cost }: { kernel: ArrayKernel; plain: Term; cost: number },
): Promise<ChainSort> {
  const species = likelySpecies(sampler);
  const singles = species.map((index): ChainSort => ({ name: "batch", species: [index] }));
  const simple: ChainSort[] = [{ name: "look-ahead" }, ...singles];
  // With the horizon, regression, batch and Hilbert sorts. The last two need kernels of their own.
  const trials = simple.length + 4;
  const allowed = TRIAL_SHARE * cost - 2 * sampler.session.kernelCost;
  const chainCost = sampler.replicateCost({ kernel, steps: plain.steps });
  const affordable = 2 ** Math.floor(Math.log2(allowed / (trials * PILOT_ARRAYS * chainCost)));
  if (sampler.job.network.species.length < 2 || !(affordable >= LEAST_TRIAL_CHAINS)) return HORIZON;

  const chains = Math.min(affordable, MOST_TRIAL_CHAINS);
  const variances = new Map<ChainSort, number>();
  async function tryOut(sorts: ChainSort[]): Promise<void> {
    for (const sort of sorts) {
      const trial = await pilotArrays(sampler, { ...kernel, chains, sort }, plain);
      const variance = worstRatio(plain.variances, (entry) => trial.variances[entry]);
      variances.set(sort, sort === HORIZON ? variance : CLEAR_GAIN * variance);
    }
  }
  const ranked = (sorts: ChainSort[]): ChainSort[] =>
    sorts.toSorted((left, right) => Number(variances.get(left)) - Number(variances.get(right)));

  await tryOut([HORIZON, ...simple, { name: "regression" }]);
  const leading = ranked(singles).map((single) => species[singles.indexOf(single)]);
  if (leading.length > 1) {
    await tryOut([{ name: "batch", species: leading.slice(0, 2) }, { name: "hilbert" }]);
  }
  return ranked([...variances.keys()])[0];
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
  options: arrayOptions,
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
