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
import { RefusalError } from "../../../model/errors.js";
import type { Settings } from "../../../options/table.js";
import type { Sampler } from "../../sampling/sampler.js";
import {
  arrayOptions,
  arraySizes,
  type ArrayTerm,
  closerPilotSize,
  PILOT_ARRAYS,
  PILOT_CHAINS,
  pilotArrays,
  resized,
} from "../array-rqmc/arrays.js";
import { HORIZON } from "../array-rqmc/sort-pilot.js";
import { sortOf, sortOption } from "../array-rqmc/sorts.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import { fixedLevels, levelOptions, multilevel } from "./fixed-step.js";
import { isLeapFailure, type LevelChoice, type LevelSelection } from "./level-selection.js";
import { planMultilevel } from "./plan.js";
import {
  type ArrayKernel,
  type ChainSort,
  isArrayKernel,
} from "../../../methods/population/array/definition.js";

const options = { ...levelOptions, ...arrayOptions, sort: sortOption };

/** The share of the best plan's cost that one more pilot of arrays may take. */
const PILOT_SHARE = 1 / 10;
const MOST_CLOSER_PILOTS = 3;

class ArrayBases {
  /** By level. */
  private readonly pilots: ArrayTerm[] = [];
  private readonly sampler: Sampler;
  private readonly isContest: boolean;
  private readonly sort: ChainSort;

  constructor(
    { sampler, isContest = false }: Estimation,
    private readonly settings: Settings<typeof options>,
  ) {
    this.sampler = sampler;
    this.isContest = isContest;
    this.sort = sortOf(settings.sort, sampler.job.network) ?? HORIZON;
  }

  /** Tries arrays from the best plain base up, for as long as they make the plan cheaper. */
  async addTo(selection: LevelSelection, cheapest: () => LevelChoice | undefined): Promise<void> {
    const first = cheapest()?.span[0] ?? Infinity;
    for (let level = first; level in selection.pilots.bases; level++) {
      const { cost } = cheapest() as LevelChoice;
      if (!this.isWorthPiloting(selection, level, cost)) break;
      await this.pilot(selection, level, PILOT_CHAINS);
      if (level > first && (cheapest() as LevelChoice).cost >= cost) break;
    }
    for (let tried = 0; tried < MOST_CLOSER_PILOTS; tried++) {
      const choice = cheapest();
      if (!choice || !isArrayKernel(choice.base.kernel)) return;
      const [level] = choice.span;
      const chains = closerPilotSize(this.pilots[level].kernel, choice.base.kernel);
      if (!chains) return;
      await this.pilot(selection, level, chains);
    }
  }

  private isWorthPiloting(selection: LevelSelection, level: number, planned: number): boolean {
    const { sampler } = this;
    const steps = PILOT_CHAINS * selection.pilots.bases[level].steps;
    const cost =
      PILOT_ARRAYS * sampler.replicateCost({ kernel: this.kernelAt(selection, level, 1), steps });
    const { paths } = sampler.goal;
    // All the chains of an array would share one draw of the parameters.
    if (sampler.job.draws) return false;
    if (paths !== undefined) return paths >= 2 * this.settings.replications * PILOT_CHAINS;
    const isAffordable = 4 * PILOT_ARRAYS * steps < sampler.budgetLeft;
    if (this.pilots.length > 0) return isAffordable && cost < PILOT_SHARE * planned;
    return isAffordable && (!this.isContest || cost + 2 * sampler.session.kernelCost < planned / 2);
  }

  private kernelAt(selection: LevelSelection, level: number, chains: number): ArrayKernel {
    const { grid } = selection.pilots.bases[level].kernel as Pick<ArrayKernel, "grid">;
    const { sort, settings } = this;
    return { name: "array", leap: "tau", grid, chains, pointSet: settings.pointSet, sort };
  }

  private async pilot(selection: LevelSelection, level: number, chains: number): Promise<void> {
    const { sampler } = this;
    const plain = selection.pilots.bases[level];
    const arrays = this.settings.replications;
    selection.pilots.otherBases[level] = [];
    try {
      this.pilots[level] = await pilotArrays(
        sampler,
        this.kernelAt(selection, level, chains),
        plain,
      );
    } catch (error) {
      // This level keeps its plain base, which is passed over in turn if it fails in the run.
      if (isLeapFailure(error) || error instanceof RefusalError) return;
      throw error;
    }
    const { paths = Infinity } = sampler.goal;
    selection.pilots.otherBases[level] = arraySizes(sampler, { least: PILOT_CHAINS, arrays, plain })
      .filter((size) => 2 * arrays * size <= paths)
      .map((size) => ({ ...resized(this.pilots[level], plain, size), least: arrays }));
  }
}

export const multilevelRqmc = defineEstimator({
  name: "multilevel-rqmc",
  summary: "Multilevel with Array-RQMC for its base; unbiased, and best for tight tolerances",
  paper: "Anderson and Higham 2012, with Puchhammer, Ben Abdellah and L'Ecuyer 2021",
  options,
  support: multilevel.support,
  methods: multilevel.methods,
  plan(estimation, settings) {
    const bases = new ArrayBases(estimation, settings);
    return planMultilevel(estimation, {
      ...fixedLevels(estimation, settings),
      addBases: (selection, cheapest) => bases.addTo(selection, cheapest),
    });
  },
});
