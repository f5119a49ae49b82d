// The sizes of the fits that a search for controls goes through, and what each would cost.
import { entryCount, type Job } from "../../../backends/contract.js";
import { AGE_GROUPS } from "./in-flight.js";
import { hasHiddenState, noiseStructureOf } from "./noise-structure.js";

export interface FitSize {
  panels: number;
  ridges: number;
  paths: number;
}

/** Each costs about five times the one before. */
export const FIT_SIZES: readonly FitSize[] = [
  { panels: 16, ridges: 4, paths: 256 },
  { panels: 32, ridges: 12, paths: 768 },
  { panels: 64, ridges: 24, paths: 2048 },
  { panels: 128, ridges: 32, paths: 4096 },
  { panels: 256, ridges: 48, paths: 8192 },
  { panels: 512, ridges: 64, paths: 16384 },
];

/** A lane of a GPU keeps a sum for each entry. */
export const MOST_ENTRIES = 1024;
/** Of a pilot's paths, 128 MB; and of the weights, which every thread holds. */
const [MOST_RECORDED_VALUES, MOST_WEIGHTS] = [2 ** 24, 2 ** 22];
const PATHS_PER_COLUMN = 6;
const LEAST_PANELS = 4;

/** Past this many panels, or half of those wanted, a path's edges may cost only so many times its steps. */
const [FREE_PANELS, EDGE_COST_RATIO] = [32, 6];

/** In the units of the prices, for one path in one panel: a product of two columns, and a pass over one. */
const [PRODUCT_COST, PASS_COST] = [0.5, 4];
/** What a panel costs for each column, whatever the paths; and the engine's warming up to the fit. */
const [COLUMN_COST, WARM_UP_COST] = [1.5e4, 8e7];

export class FitSizing {
  private readonly reactions: number;
  private readonly sums: number;
  /** The entries that the mean panel has before it. */
  private readonly targets: number;

  constructor(
    private readonly job: Job,
    private readonly inputs: number,
  ) {
    const { network, times } = job;
    this.reactions = network.reactions.length;
    this.sums = noiseStructureOf(network).sums.length;
    this.targets = (network.observables.length * (times.length + 1)) / 2;
  }

  /** The numbers in the mean panel's table. */
  weightsIn(ridges: number): number {
    const { reactions, inputs, targets } = this;
    const ofDirections = this.directionsOf(ridges) * (inputs + reactions + 1);
    return Math.ceil(reactions * targets + ofDirections + ridges * (3 + targets));
  }

  /** Roughly. */
  directionsOf(ridges: number): number {
    return Math.min(ridges / 1.5, this.inputs * (this.inputs + 1));
  }

  /**
   * The size as the job allows it, or nothing if it does not fit into memory. `edgesPerPath` are the
   * edges that cost as much as a path's steps.
   */
  adapted({ panels: wanted, ridges, paths }: FitSize, edgesPerPath: number): FitSize | undefined {
    const { job, inputs, reactions } = this;
    const width = job.network.observables.length + inputs + 2 * reactions;
    const columns = this.columnsOf(ridges);
    const affordable = Math.min(
      wanted,
      Math.max(Math.min(wanted / 2, FREE_PANELS), EDGE_COST_RATIO * edgesPerPath),
    );
    for (let panels = Math.round(affordable); panels >= LEAST_PANELS; panels >>= 1) {
      const edges = panels + job.times.length;
      // With the whole residual passed back, the errors of all panels' fits add up.
      const least = columns * Math.max(PATHS_PER_COLUMN, hasHiddenState(job.network) ? edges : 0);
      const most = Math.floor(MOST_RECORDED_VALUES / (edges * width));
      const fits =
        most >= Math.max(least, paths / 4) && edges * this.weightsIn(ridges) <= MOST_WEIGHTS;
      if (fits) return { panels, ridges, paths: Math.min(most, Math.max(least, paths)) };
    }
    return undefined;
  }

  /** Of the fit alone, on one thread. */
  costOf({ panels, ridges, paths }: FitSize, isFirst: boolean): number {
    const { inputs, reactions, targets, job } = this;
    const columns = this.columnsOf(ridges);
    const products = columns * (columns / 2 + 3 * targets);
    const passes =
      3 * (inputs + reactions + 2 * targets) +
      5 * ridges +
      this.directionsOf(ridges) * (reactions + inputs / 2);
    const ofPanel = paths * (PRODUCT_COST * products + PASS_COST * passes) + COLUMN_COST * columns;
    return Math.max(panels, job.times.length) * ofPanel + (isFirst ? WARM_UP_COST : 0);
  }

  /** Why no controls can be fitted, to follow "since"; nothing if they can. */
  get obstacle(): string | undefined {
    const { job, inputs, sums } = this;
    if (inputs === 0 || sums === 0 || job.times[job.times.length - 1] === 0)
      return "no reaction changes a count";
    if (entryCount(job) > MOST_ENTRIES)
      return `they take at most ${MOST_ENTRIES} means, and ${entryCount(job)} were asked for`;
    return this.adapted(FIT_SIZES[0], 0) ? undefined : "the pilot would not fit into memory";
  }

  private columnsOf(ridges: number): number {
    const delayed = this.job.network.reactions.filter(({ delay }) => delay).length;
    return 1 + this.inputs + AGE_GROUPS * delayed + this.sums + 2 * ridges;
  }
}
