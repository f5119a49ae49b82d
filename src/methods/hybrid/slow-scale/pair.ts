// The fast process by recurrence, for one reversible pair. The pair is a birth and death process in
// its net number of firings, the extent of the reaction.
import { sumsOf } from "../../../backends/javascript/leaping/stiff/groups.js";
import type { ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import type { FastContext, FastPart } from "./fast-part.js";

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
    const { readers } = subnetwork;
    this.extent = 0;
    this.listStates();
    const means = Array.from(readers, () => 0);
    this.states.forEach(({ extent }, at) => {
      this.moveTo(extent);
      path.updateSome(readers);
      readers.forEach((reader, own) => (means[own] += this.weights[at] * path.rates[reader]));
    });
    readers.forEach((reader, own) => (path.rates[reader] = means[own]));
    return this.relaxationTime();
  }

  place(reader?: number): boolean {
    const moveTo = (state: number): void => this.moveTo(this.states[state].extent);
    return this.context.placeAmong(this.weights, moveTo, reader);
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
    const { forward, backward } = sumsOf(this.group, path.rates);
    return [forward, backward];
  }

  /** Lists the extents that have any weight, upwards and then downwards from 0. */
  protected listStates(): void {
    const first = this.ratesAt(0);
    const states = [{ extent: 0, logWeight: 0, forward: first[0] }];
    let peak = 0;
    for (const step of [1, -1]) {
      const [away, back] = step > 0 ? [0, 1] : [1, 0];
      let [rates, logWeight, extent] = [first, 0, 0];
      while (rates[away] > 0 && logWeight > peak - NEGLIGIBLE_LOG) {
        extent += step;
        const next = this.ratesAt(extent);
        if (next[back] === 0 || states.length > MOST_STATES) throw this.context.unsettled();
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
    const total = sumOf(weights);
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
