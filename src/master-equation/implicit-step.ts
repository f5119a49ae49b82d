// One step of the master equation whose cost does not grow with its fastest rates. With the
// resolvent R = (I - h Q)^-1, the generating function of the Laguerre polynomials L_n gives
//
//   exp(t Q) p = Σ L_n(t / h) (I - R)^n R p.
//
// Every partial sum conserves probability and damps the fastest modes, and the terms fall quickly
// if p changes little within h. No |L_n(x)| exceeds exp(x / 2), so that times the last vector
// estimates the error, state by state.
import type { SparseGenerator } from "./generator.js";
import { type Ordering, orderingOf } from "./ordering.js";
import { factoringCost, Resolvent, solvingCost } from "./resolvent.js";

/** A step's length over h. A larger one needs fewer terms for the same time, and cancels more digits. */
const RATIO = { usual: 8, least: 5, most: 10 };

const LEAST_TERMS = 4;
export const [USUAL_TERMS, MOST_TERMS] = [24, 40];

/** The price of adding a term to the sum, for each state. */
const TERM_PRICE = 4;

export interface ImplicitStep {
  masses: Float64Array;
  terms: number;
  /** The error of all states together, beyond the relative error that each may have. */
  error: number;
}

/** Takes `solved` from `term`, adds `weight` times the rest to `sum`, and gives the error that is left. */
function addTerm(
  { term, solved, sum }: Record<"term" | "solved" | "sum", Float64Array>,
  weight: number,
  relative: number,
): number {
  let error = 0;
  for (let place = 0; place < sum.length; place++) {
    const value = (term[place] -= solved[place]);
    const excess = Math.abs(value) - relative * Math.abs((sum[place] += weight * value));
    error += excess + Math.abs(excess);
  }
  return error / 2;
}

/** Implicit steps on a generator as it is now. */
export class ImplicitSteps {
  /** The predicted work of a step, with its factorisation. It is infinite if the band is too large. */
  readonly stepCost: number;
  private readonly expanded: number;
  private readonly ordering: Ordering;
  private resolvent?: Resolvent;

  constructor(private readonly generator: SparseGenerator) {
    this.expanded = generator.expanded;
    this.ordering = orderingOf(generator);
    const termCost = solvingCost(this.ordering) + TERM_PRICE * generator.size;
    this.stepCost = factoringCost(this.ordering) + USUAL_TERMS * termCost;
  }

  /** Whether no state can be entered twice. */
  get isAcyclic(): boolean {
    return this.ordering.entries === 0;
  }

  fits(generator: SparseGenerator): boolean {
    return generator === this.generator && generator.expanded === this.expanded;
  }

  /**
   * Nothing if the step is too long for the errors that are allowed. The masses on the frontier
   * are what has left the truncation.
   */
  *step(
    start: Float64Array,
    { length, absolute, relative }: { length: number; absolute: number; relative: number },
  ): Generator<void, ImplicitStep | undefined> {
    const { generator, ordering } = this;
    const { size, workspace } = generator;
    const resolvent = (this.resolvent ??= new Resolvent(generator, ordering));
    const isReusable = (ratio: number): boolean => ratio >= RATIO.least && ratio <= RATIO.most;
    if (!isReusable(length / resolvent.shift)) yield* resolvent.factor(length / RATIO.usual);
    const ratio = length / resolvent.shift;
    const envelope = Math.exp(ratio / 2);

    const [term, solved] = [new Float64Array(size), new Float64Array(size)];
    scatter(start, ordering.places, solved);
    resolvent.solve(solved, term);
    const vectors = { term, solved, sum: term.slice() };
    for (let degree = 1, before = 1, weight = 1 - ratio; degree < MOST_TERMS; degree++) {
      resolvent.solve(term, solved);
      const error = envelope * addTerm(vectors, weight, relative / envelope);
      workspace.work += TERM_PRICE * size;
      if (error <= absolute && degree >= LEAST_TERMS) {
        scatter(vectors.sum, ordering.states, solved);
        return { masses: solved, terms: degree + 1, error };
      }
      const next = ((2 * degree + 1 - ratio) * weight - degree * before) / (degree + 1);
      [before, weight] = [weight, next];
      yield;
    }
    return undefined;
  }
}

/** Puts each value in its place. No true probability is negative, so 0 is nearer than such a value. */
function scatter(values: Float64Array, places: Int32Array, out: Float64Array): void {
  for (let at = 0; at < values.length; at++) out[places[at]] = Math.max(0, values[at]);
}
