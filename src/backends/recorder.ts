// Turns the values of a batch's replicates into its summary, on the host.
import { HistogramCounter } from "../numerics/statistics/histogram-counter.js";
import { MomentTree } from "../numerics/statistics/moments.js";
import { type Batch, entryCount, histogramEntries, type Job, keepsSamples } from "./contract.js";
import { type Piece, piecesOf } from "./points.js";
import { type Statistics, type Summary, summaryOfPieces } from "./summary.js";

/** The trapezoid rule over the output times from `from` on, as weights that add up to 1. */
function averageWeights(times: readonly number[], from: number): number[] {
  const last = times.length - 1;
  const span = 2 * (times[last] - times[from]);
  return times.map((_, at) =>
    at < from ? 0 : (times[Math.min(at + 1, last)] - times[Math.max(at - 1, from)]) / span,
  );
}

class PieceRecorder {
  private readonly tree = new MomentTree();
  private readonly averages?: { tree: MomentTree; weights: number[]; sums: Float64Array };
  private readonly histograms?: HistogramCounter;
  private replicate: number;

  constructor(
    private readonly job: Job,
    private readonly piece: Piece,
  ) {
    this.replicate = piece.first;
    const entries = histogramEntries(job);
    if (entries.length > 0) this.histograms = new HistogramCounter(entries, piece.count);
    const from = job.extras?.averageFrom;
    if (from === undefined) return;
    const sums = new Float64Array(job.network.observables.length);
    this.averages = { tree: new MomentTree(), weights: averageWeights(job.times, from), sums };
  }

  /** True once the piece is complete. */
  add(values: Float64Array): boolean {
    const { record } = this.job;
    if (record !== "samples") this.tree.addReplicate(this.replicate, values, record === "kurtosis");
    this.histograms?.add(values);
    if (this.averages) this.addAverages(values, this.averages);
    return ++this.replicate === this.piece.first + this.piece.count;
  }

  statistics(): Statistics {
    const statistics: Statistics = { moments: this.tree.nodes };
    if (this.histograms) statistics.histograms = this.histograms.finish();
    if (this.averages) statistics.averages = this.averages.tree.nodes;
    return statistics;
  }

  private addAverages(values: Float64Array, averages: NonNullable<typeof this.averages>): void {
    const { tree, weights, sums } = averages;
    sums.fill(0);
    for (let time = 0; time < weights.length; time++) {
      const weight = weights[time];
      // An observable may be undefined before the burn-in ends.
      if (weight === 0) continue;
      for (let at = 0; at < sums.length; at++) sums[at] += weight * values[time * sums.length + at];
    }
    tree.addReplicate(this.replicate, sums, false);
  }
}

/** Makes a batch's summary on the host, from the entries of one replicate after another. */
export class Recorder {
  private readonly pieces: Piece[];
  private readonly finished: Statistics[] = [];
  private readonly samples?: Float64Array;
  private current?: PieceRecorder;
  private replicates = 0;

  constructor(private readonly batch: Batch) {
    const { job, count } = batch;
    this.pieces = piecesOf(batch);
    if (keepsSamples(job)) this.samples = new Float64Array(count * entryCount(job));
  }

  add(values: Float64Array): void {
    this.samples?.set(values, this.replicates++ * values.length);
    this.current ??= new PieceRecorder(this.batch.job, this.pieces[this.finished.length]);
    if (!this.current.add(values)) return;
    this.finished.push(this.current.statistics());
    this.current = undefined;
  }

  get parts(): Omit<Summary, "tallies"> {
    const { batch, pieces, finished, samples: values } = this;
    const samples = values ? [{ first: batch.first, values }] : [];
    return { ...summaryOfPieces(batch.job, pieces, finished), samples };
  }
}
