// The pilot paths that the controls are fitted to: their state at each edge, and the noise that each
// reaction drew in each panel.
import type { Job } from "../../../backends/contract.js";
import { compiledModel } from "../../../compiler/compiled-model.js";
import { drawnSets } from "../../../execution/batching/draws.js";
import { type Slot, slot } from "../../../model/expression.js";
import { parameterSetWidth } from "../../../model/network.js";
import { type Moments, MomentTree, pooled } from "../../../numerics/statistics/moments.js";
import { withKeptVariables } from "../../setup/jobs.js";

const COMPARED_DRAWS = 64;

/** What the weights may read: the counts, then the variables that differ between paths, and drawn parameters. */
export function inputsOf(job: Job): Slot[] {
  const { network, draws } = job;
  const { isScheduled } = compiledModel(network).schedule;
  const width = parameterSetWidth(network);
  const sets = draws ? drawnSets(job, draws, COMPARED_DRAWS) : job.parameterSets;
  const isDrawn = (place: number): boolean =>
    sets.some((value, at) => at % width === place && value !== sets[place]);
  return [
    ...network.species.map((_, at) => slot("species", at)),
    ...network.variables.flatMap(({ isDrawn }, at) =>
      isScheduled[at] || isDrawn ? [] : slot("variable", at),
    ),
    ...network.parameters.flatMap((_, at) => (isDrawn(at) ? slot("parameter", at) : [])),
  ];
}

/** The job whose paths record the observables, the inputs and each reaction's martingale and firings. */
export function recordingJob(job: Job, inputs: readonly Slot[]): Job {
  const { observables, reactions } = job.network;
  return withKeptVariables(job, 2 * reactions.length, (kept) => [
    ...observables.map(({ value }) => value),
    ...inputs,
    ...kept,
  ]);
}

/** At one edge. Each list has columns, with a value for each path. */
export interface EdgeColumns {
  outputs: Float64Array[];
  inputs: Float64Array[];
  /** Of the panel that ends here. */
  martingales: Float64Array[];
  firings: Float64Array[];
}

export class PilotPaths {
  /** The values of a path at one edge. */
  private readonly width: number;

  /** `paths` are replicates of the recording job of `job`, with an output at each edge. */
  constructor(
    readonly job: Job,
    readonly edges: readonly number[],
    private readonly paths: readonly Float64Array[],
  ) {
    this.width = paths[0].length / edges.length;
  }

  isOutput(edge: number): boolean {
    return this.job.times.includes(this.edges[edge]);
  }

  columnsAt(edge: number): EdgeColumns {
    const { paths, width } = this;
    const { observables, reactions } = this.job.network;
    const columns = Array.from({ length: width }, () => new Float64Array(paths.length));
    for (let path = 0; path < paths.length; path++) {
      const values = paths[path];
      for (let at = 0; at < width; at++) columns[at][path] = values[edge * width + at];
    }
    return {
      outputs: columns.slice(0, observables.length),
      inputs: columns.slice(observables.length, -2 * reactions.length),
      martingales: columns.slice(-2 * reactions.length, -reactions.length),
      firings: columns.slice(-reactions.length),
    };
  }

  /** By edge, a column of the reaction's firings so far. */
  firingsUpToEdges(reaction: number): Float64Array[] {
    const { paths, width } = this;
    const place = width - this.job.network.reactions.length + reaction;
    let sums = new Float64Array(paths.length);
    return this.edges.map(
      (_, edge) => (sums = sums.map((sum, path) => sum + paths[path][edge * width + place])),
    );
  }

  /** Those of the job's own entries, since these are plain paths too. */
  get moments(): Moments {
    const { times, network } = this.job;
    const places = times.flatMap((time) =>
      network.observables.map((_, at) => this.edges.indexOf(time) * this.width + at),
    );
    const [tree, entries] = [new MomentTree(), new Float64Array(places.length)];
    this.paths.forEach((values, path) => {
      places.forEach((place, entry) => (entries[entry] = values[place]));
      tree.addReplicate(path, entries, true);
    });
    return pooled(tree.nodes);
  }
}
