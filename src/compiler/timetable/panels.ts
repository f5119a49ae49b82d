// Over a panel of time, the device follows each smooth signal by a polynomial.
import type { Expression, Scope } from "../../model/expression.js";
import { IntervalTape } from "../../model/analysis/intervals/interval-tape.js";

export const POLYNOMIAL_TERMS = 6;

export interface PolynomialFit {
  /** Highest power first, in a place that runs from -1 to 1 over the panel. */
  coefficients: number[];
  /** Proven bounds on the signal over the panel. */
  low: number;
  high: number;
}

export interface PolynomialPanel {
  end: number;
  /** One for each smooth signal. */
  fits: PolynomialFit[];
}

/** Chebyshev's extreme points: the even ones make the fit, and the odd ones check it. */
const PLACES = Array.from({ length: 2 * POLYNOMIAL_TERMS - 1 }, (_, at) =>
  Math.cos((Math.PI * at) / (2 * POLYNOMIAL_TERMS - 2)),
);
const NODES = PLACES.filter((_, at) => at % 2 === 0);

const RELATIVE_ERROR = 1e-6;

/** A few roundings of f64. */
const ROUNDING = 2 ** -50;

/** Loose bounds are taken again over this many parts of a narrow panel. */
const PARTS = 64;

/** Smaller values are 0 on the device. */
export const NEGLIGIBLE = 2 ** -110;

/** Shares of the horizon. Narrow panels keep the bounds tight, and so thinning efficient. */
const WIDEST = 1 / 32;
const NARROW = 2 ** -12;
const NARROWEST = 2 ** -36;

/** By Newton's divided differences. */
function polynomialThrough(values: number[]): number[] {
  const differences = [...values];
  for (let order = 1; order < NODES.length; order++) {
    for (let at = NODES.length - 1; at >= order; at--) {
      differences[at] = (differences[at] - differences[at - 1]) / (NODES[at] - NODES[at - order]);
    }
  }
  return differences.reduceRight<number[]>(
    (inner, difference, at) =>
      [...inner, difference].map((term, power) => term - NODES[at] * (inner[power - 1] ?? 0)),
    [],
  );
}

function valueAt(coefficients: number[], place: number): number {
  return coefficients.reduce((value, coefficient) => value * place + coefficient, 0);
}

/** How far the polynomial misses the samples, beyond what is allowed. */
function misfitOf({ coefficients }: PolynomialFit, samples: number[]): number {
  const errors = PLACES.map((place, at) => Math.abs(valueAt(coefficients, place) - samples[at]));
  return Math.max(...errors) - RELATIVE_ERROR * Math.max(...samples.map(Math.abs)) - NEGLIGIBLE;
}

/** How far the bounds reach beyond what the samples show. A pulse may lie between two samples. */
function unseenOf({ low, high }: PolynomialFit, samples: number[], isNarrow: boolean): number {
  const [least, most] = [Math.min(...samples), Math.max(...samples)];
  const slack = 0.5 * (most - least) + (isNarrow ? 0.1 : 1e-3) * Math.max(-least, most);
  return Math.max(high - most, least - low) - slack - NEGLIGIBLE;
}

export class PanelFitter {
  private readonly tape: IntervalTape;

  /** The signals must be continuous in time while the scope's variables hold. */
  constructor(
    signals: readonly Expression[],
    private readonly scope: Scope,
    private readonly horizon: number,
  ) {
    this.tape = new IntervalTape(signals);
  }

  /** One panel, however well it fits. */
  single(from: number, to: number): PolynomialPanel {
    return this.attempt(from, to).panel;
  }

  /** Panels that cover the span, each halved until it fits. */
  *cover(from: number, to: number): Generator<PolynomialPanel> {
    const share = (to - from) / this.horizon;
    if (share <= WIDEST) {
      const { panel, samples } = this.attempt(from, to);
      if (share < NARROWEST || this.isFaithful(from, panel, samples)) return yield panel;
    }
    const middle = from + (to - from) / 2;
    yield* this.cover(from, middle);
    yield* this.cover(middle, to);
  }

  private attempt(from: number, to: number): { panel: PolynomialPanel; samples: number[][] } {
    const { tape, scope } = this;
    tape.fix(scope);
    const byPlace = PLACES.map((place) => {
      tape.evaluate(scope, from + ((to - from) * (1 + place)) / 2);
      return tape.results.map(({ low }) => low);
    });
    const samples = tape.results.map((_, signal) => byPlace.map((values) => values[signal]));
    tape.bound(from, to);
    const fits = tape.results.map(({ low, high }, signal) => ({
      coefficients: polynomialThrough(samples[signal].filter((_, at) => at % 2 === 0)),
      low,
      high,
    }));
    return { panel: { end: to, fits }, samples };
  }

  /** May tighten the panel's bounds. */
  private isFaithful(from: number, panel: PolynomialPanel, samples: number[][]): boolean {
    // Halving cannot mend an undefined value, which the timetable refuses.
    if (samples.flat().some((value) => !Number.isFinite(value))) return true;
    const { end, fits } = panel;
    const isNarrow = end - from < NARROW * this.horizon;
    const noises = this.noisesAt((from + end) / 2);
    if (fits.some((fit, at) => misfitOf(fit, samples[at]) > noises[at])) return false;
    const unseen = (): number[] =>
      fits.map((fit, at) => unseenOf(fit, samples[at], isNarrow) - noises[at]);
    const before = unseen();
    if (before.every((excess) => excess <= 0)) return true;
    if (!isNarrow || before.includes(Infinity)) return false;
    // Where terms cancel, as in x + abs(x), bounds shrink with their span. Those of a pulse do not.
    this.tighten(from, panel);
    return unseen().every((excess, at) => excess <= Math.max(0, (2 * before[at]) / PARTS));
  }

  /** How far rounding can move each signal. Where 1 + tanh(x) is near 0, nothing but rounding is left. */
  private noisesAt(time: number): number[] {
    this.tape.bound(time, time, ROUNDING);
    return this.tape.results.map(({ low, high }) => (high - low < Infinity ? high - low : 0));
  }

  private tighten(from: number, { end, fits }: PolynomialPanel): void {
    const width = (end - from) / PARTS;
    for (const fit of fits) [fit.low, fit.high] = [Infinity, -Infinity];
    for (let part = 0; part < PARTS; part++) {
      this.tape.bound(from + part * width, from + (part + 1) * width);
      this.tape.results.forEach(({ low, high }, at) => {
        fits[at].low = Math.min(fits[at].low, low);
        fits[at].high = Math.max(fits[at].high, high);
      });
    }
  }
}
