// Multilevel Monte Carlo (Anderson and Higham 2012, Multiscale Modeling and Simulation) with
// Array-RQMC for its base (Puchhammer, Ben Abdellah and L'Ecuyer 2021, Bulletin of Mathematical
// Biology).
//
// 1. Pilot the levels with plain paths, as `multilevel` does.
// 2. Pilot arrays as the base of the best level and of finer ones, and take the cheapest plan.
// 3. Add the corrections from plain coupled pairs. These differ by rare jumps, which evenly spread
//    points do little against.
//
// An array has the mean of plain leaps, so the sum stays unbiased. Arrays make a fine base
// affordable, which does away with the coarse pairs.
import { type ArrayKernel, isArrayKernel } from "../../../methods/population/array/definition.js";
import { RefusalError } from "../../../model/errors.js";
import type { LevelPilots } from "../../sampling/plan.js";
import {
  arrayOptions,
  type ArrayTerm,
  closerPilotSize,
  forecastsBySize,
  PILOT_ARRAYS,
  PILOT_CHAINS,
  pilotArrays,
} from "../array-rqmc/arrays.js";
import { HORIZON, sortOf } from "../array-rqmc/sorts.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import { fixedLevels, levelOptions, multilevel } from "./fixed-step.js";
import { isLeapFailure, type LevelChoice } from "./level-selection.js";
import { planMultilevel } from "./plan.js";

/** The share of the best plan's cost that one more pilot of arrays may take. */
const PILOT_SHARE = 1 / 10;
const MOST_CLOSER_PILOTS = 3;

/** Tries arrays from the best plain base up, for as long as they make the plan cheaper. */
async function addArrayBases(
  { sampler, isContest }: Estimation,
  { arrays, pointSet, sort }: { arrays: number } & Pick<ArrayKernel, "pointSet" | "sort">,
  levels: LevelPilots,
  cheapest: () => LevelChoice | undefined,
): Promise<void> {
  const { paths } = sampler.goal;
  /** By level. */
  const pilots: ArrayTerm[] = [];

  function kernelAt(level: number, chains: number): ArrayKernel {
    const { grid } = levels.bases[level].kernel as Pick<ArrayKernel, "grid">;
    return { name: "array", leap: "tau", grid, chains, pointSet, sort };
  }

  function isWorthPiloting(level: number, planned: number): boolean {
    const steps = PILOT_CHAINS * levels.bases[level].steps;
    const cost = sampler.pilotCost({ kernel: kernelAt(level, PILOT_CHAINS), steps }, PILOT_ARRAYS);
    // All the chains of an array would share one draw of the parameters.
    if (sampler.job.draws) return false;
    if (paths !== undefined) return paths >= 2 * arrays * PILOT_CHAINS;
    const isAffordable = 4 * PILOT_ARRAYS * steps < sampler.budgetLeft;
    if (pilots.length > 0) return isAffordable && cost < PILOT_SHARE * planned;
    return isAffordable && (!isContest || cost + 2 * sampler.session.kernelCost < planned / 2);
  }

  async function pilot(level: number, chains: number): Promise<void> {
    const plain = levels.bases[level];
    levels.otherBases[level] = [];
    try {
      pilots[level] = await pilotArrays(sampler, kernelAt(level, chains), plain);
    } catch (error) {
      // This level keeps its plain base, which is passed over in turn if it fails in the run.
      if (isLeapFailure(error) || error instanceof RefusalError) return;
      throw error;
    }
    const terms = forecastsBySize(sampler, pilots[level], { least: PILOT_CHAINS, arrays, plain });
    levels.otherBases[level] = terms.filter(
      ({ kernel }) => 2 * arrays * kernel.chains <= (paths ?? Infinity),
    );
  }

  const first = cheapest()?.span[0] ?? Infinity;
  for (let level = first; level in levels.bases; level++) {
    const { cost } = cheapest() as LevelChoice;
    if (!isWorthPiloting(level, cost)) break;
    await pilot(level, PILOT_CHAINS);
    if (level > first && (cheapest() as LevelChoice).cost >= cost) break;
  }
  for (let tried = 0; tried < MOST_CLOSER_PILOTS; tried++) {
    const choice = cheapest();
    if (!choice || !isArrayKernel(choice.base.kernel)) return;
    const [level] = choice.span;
    const chains = closerPilotSize(pilots[level].kernel, choice.base.kernel);
    if (!chains) return;
    await pilot(level, chains);
  }
}

export const multilevelRqmc = defineEstimator({
  name: "multilevel-rqmc",
  summary: "Multilevel with Array-RQMC for its base; unbiased, and best for tight tolerances",
  paper: "Anderson and Higham 2012, with Puchhammer, Ben Abdellah and L'Ecuyer 2021",
  options: { ...levelOptions, ...arrayOptions },
  support: multilevel.support,
  methods: multilevel.methods,
  plan(estimation, settings) {
    const sort = sortOf(settings.sort, estimation.sampler.job.network) ?? HORIZON;
    const chosen = { arrays: settings.replications, pointSet: settings.pointSet, sort };
    return planMultilevel(estimation, {
      ...fixedLevels(estimation, settings),
      addBases: (levels, cheapest) => addArrayBases(estimation, chosen, levels, cheapest),
    });
  },
});
