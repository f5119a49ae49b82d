// Keeps the ODE solver from stepping over a short pulse in a function of time.
import { flowTest } from "../../../compiler/dynamics.js";
import { readsTime } from "../../../model/analysis/dependencies.js";
import { type Expression, memoised, type Scope } from "../../../model/expression.js";
import { IntervalTape } from "../../../model/analysis/intervals/interval-tape.js";
import type { Program } from "../../../compiler/float64/program.js";

/** The halvings that one search may spend on bounds that are merely loose. */
const MOST_PROBES = 200;

/** The largest parts of the fluxes that read time and nothing of the ODE part. */
export function forcingsOf({ dynamics: { fluxes } }: Program): Expression[] {
  const flows = flowTest(fluxes);
  const forcings: Expression[] = [];
  const visit = memoised<unknown>((node, recur) => {
    if (!readsTime(node) || node.kind !== "apply") return undefined;
    return flows(node) ? node.operands.map(recur) : forcings.push(node);
  });
  for (const { rate } of fluxes) visit(rate);
  return forcings;
}

/** Finds a pulse in a function of time that the stages of a solver's step could all miss. */
export class PulseFinder {
  private readonly tape: IntervalTape;
  /** The values that are no surprise, given those at the step's ends. */
  private low = 0;
  private high = 0;

  constructor(
    forcing: Expression,
    private readonly scope: Scope,
  ) {
    this.tape = new IntervalTape([forcing]);
  }

  /** A time at which the value lies far from those at both ends; `to` if none is found. */
  find(from: number, to: number): number {
    this.tape.fix(this.scope);
    const [first, last] = [this.valueAt(from), this.valueAt(to)];
    const slack = Math.abs(last - first) + 1e-3 * Math.max(Math.abs(first), Math.abs(last));
    if (!(slack < Infinity)) return to;
    this.low = Math.min(first, last) - slack;
    this.high = Math.max(first, last) + slack;
    // Breadth first, so that loose bounds near one end do not use up the probes.
    const intervals = [[from, to]];
    for (let at = 0; at < intervals.length && at < MOST_PROBES; at++) {
      const [start, end] = intervals[at];
      this.tape.bound(start, end);
      if (this.isExpected()) continue;
      const middle = (start + end) / 2;
      this.valueAt(middle);
      if (!this.isExpected() && middle > from) return middle;
      intervals.push([start, middle], [middle, end]);
    }
    return to;
  }

  private valueAt(time: number): number {
    this.tape.evaluate(this.scope, time);
    return this.tape.results[0].low;
  }

  private isExpected(): boolean {
    const { low, high } = this.tape.results[0];
    return low >= this.low && high <= this.high;
  }
}
