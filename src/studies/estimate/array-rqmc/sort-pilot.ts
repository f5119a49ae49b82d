// `--sort auto`: tries the sorts on small arrays, and takes the one that leaves the least variance.
import { slotsRead } from "../../../model/analysis/dependencies.js";
import { worstRatio } from "../../sampling/allocation.js";
import type { Term } from "../../sampling/sample.js";
import type { Sampler } from "../../sampling/sampler.js";
import { PILOT_ARRAYS, pilotArrays } from "./arrays.js";
import type { ArrayKernel, ChainSort } from "../../../methods/population/array/definition.js";

export const HORIZON: ChainSort = { name: "horizon" };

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
  const read = slotsRead(
    network.reactions.map(({ propensity }) => propensity),
    "species",
  );
  const observed = slotsRead(
    network.observables.map(({ value }) => value),
    "species",
  );
  const likely = new Set([...observed.filter((species) => read.includes(species)), ...read]);
  return [...likely].slice(0, MOST_SINGLE_SPECIES);
}

/** `cost` is that of the run, at the backend's prices, with `kernel` as it stands. */
export async function bestSort(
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
