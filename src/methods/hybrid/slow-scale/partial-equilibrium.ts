// The fast process by its rate equation: the slow rates are taken at the fixed point of a
// reversible pair, which bisection finds. That is biased at low counts.
import { ReversiblePair } from "./pair.js";

export class PartialEquilibrium extends ReversiblePair {
  private hasListedStates = false;

  override average(): number {
    const { path, subnetwork, replicate } = this.context;
    const counts = path.values.slice();
    const rateOf = (reaction: number): number =>
      Math.max(0, replicate.program.propensities.one(counts, 0, reaction));
    const sum = (side: number[]): number => side.reduce((all, at) => all + rateOf(at), 0);
    const drift = (extent: number): number => {
      for (const { species, amount } of this.group.changes) {
        counts[species] = path.values[species] + amount * extent;
      }
      return sum(this.group.forward) - sum(this.group.backward);
    };
    let [low, high] = [-(2 ** 53), 2 ** 53];
    for (const { species, amount } of this.group.changes) {
      const empty = -path.values[species] / amount;
      if (amount > 0) low = Math.max(low, empty);
      else high = Math.min(high, empty);
    }
    const [least, most] = [low, high];
    for (let iteration = 0; iteration < 100 && high - low > 1e-10; iteration++) {
      const middle = (low + high) / 2;
      if (drift(middle) > 0) low = middle;
      else high = middle;
    }
    if (Math.abs(low) > 2 ** 52) throw this.context.unsettled();
    const [before, after] = [Math.max(least, low - 0.5), Math.min(most, low + 0.5)];
    const slope = (drift(before) - drift(after)) / (after - before);
    drift(low);
    for (const reader of subnetwork.readers) path.rates[reader] = rateOf(reader);
    this.extent = 0;
    this.hasListedStates = false;
    return slope > 0 ? 1 / slope : 0;
  }

  override place(reader?: number): boolean {
    if (!this.hasListedStates) this.listStates();
    this.hasListedStates = true;
    return super.place(reader);
  }
}
