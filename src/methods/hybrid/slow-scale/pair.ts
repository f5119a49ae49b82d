// The fast process by recurrence, for one reversible pair. The pair is a birth and death process in
// its net number of firings, the extent of the reaction.
import type { ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { drawIndex, type FastPart, type FastContext, unsettled } from "./fast-part.js";

/** States this much less likely than the likeliest, in logarithms, are left out. */
const NEGLIGIBLE_LOG = 32;

const MOST_STATES = 2 ** 20;

interface ExtentState {
  extent: number;
  logWeight: number;
  forward: number;
}

/** The stationary distribution by the recurrence p(n + 1) / p(n) = forward(n) / backward(n + 1). */
export class ReversiblePair implements FastPart {
  /** Where the path's counts are, counted from where they were at the last `average`. */
  protected extent = 0;
  private states: ExtentState[] = [];
  private weights: number[] = [];

  /** The group's members are the network's reactions. */
  constructor(
    protected readonly context: FastContext,
    protected readonly group: ReactionGroup,
  ) {}

  average(): number {
    const { path, subnetwork } = this.context;
    this.extent = 0;
    this.listStates();
    const means = Array.from(subnetwork.readers, () => 0);
    this.states.forEach(({ extent }, at) => {
      this.moveTo(extent);
      path.updateSome(subnetwork.readers);
      subnetwork.readers.forEach(
        (reader, own) => (means[own] += this.weights[at] * path.rates[reader]),
      );
    });
    subnetwork.readers.forEach((reader, own) => (path.rates[reader] = means[own]));
    return this.relaxationTime();
  }

  place(reader?: number): boolean {
    const { replicate, path } = this.context;
    const canFire = (at: number): boolean => {
      this.moveTo(this.states[at].extent);
      return reader === undefined || replicate.program.propensities.one(path.values, 0, reader) > 0;
    };
    // A slow firing leads to the same totals from any state in which it is possible.
    return canFire(drawIndex(replicate, this.weights)) || this.states.some((_, at) => canFire(at));
  }

  protected moveTo(extent: number): void {
    this.context.path.react(this.group.forward[0], extent - this.extent);
    this.extent = extent;
  }

  /** The forward and backward rates at an extent. */
  private ratesAt(extent: number): number[] {
    const { path, subnetwork } = this.context;
    this.moveTo(extent);
    path.updateSome(subnetwork.fast);
    const { forward, backward } = this.group;
    return [forward, backward].map((side) => side.reduce((sum, at) => sum + path.rates[at], 0));
  }

  /** Lists the extents that have any weight, upwards and then downwards from 0. */
  protected listStates(): void {
    const first = this.ratesAt(0);
    const states = [{ extent: 0, logWeight: 0, forward: first[0] }];
    let peak = 0;
    for (const [step, away, back] of [
      [1, 0, 1],
      [-1, 1, 0],
    ]) {
      let [rates, logWeight] = [first, 0];
      for (
        let extent = step;
        rates[away] > 0 && logWeight > peak - NEGLIGIBLE_LOG;
        extent += step
      ) {
        const next = this.ratesAt(extent);
        if (next[back] === 0 || states.length > MOST_STATES) throw unsettled(this.context);
        logWeight += Math.log(rates[away] / next[back]);
        peak = Math.max(peak, logWeight);
        states.push({ extent, logWeight, forward: next[0] });
        rates = next;
      }
    }
    this.states = states
      .filter(({ logWeight }) => logWeight > peak - NEGLIGIBLE_LOG)
      .sort((a, b) => a.extent - b.extent);
    const weights = this.states.map(({ logWeight }) => Math.exp(logWeight - peak));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    this.weights = weights.map((weight) => weight / total);
  }

  /** The integral of the extent's autocorrelation, which a bottleneck between two modes lengthens. */
  private relaxationTime(): number {
    const { states, weights } = this;
    const mean = states.reduce((sum, { extent }, at) => sum + weights[at] * extent, 0);
    let [variance, below, integral] = [0, 0, 0];
    states.forEach(({ extent, forward }, at) => {
      variance += weights[at] * (extent - mean) ** 2;
      below += weights[at] * (extent - mean);
      if (at + 1 < states.length) integral += below ** 2 / (weights[at] * forward);
    });
    return variance > 0 ? integral / variance : 0;
  }
}
