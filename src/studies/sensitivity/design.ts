import type { Job } from "../../methods/batch.js";
import type { Support } from "../../methods/catalogue/entry.js";
import type { OptionTable, Settings } from "../../methods/catalogue/options.js";
import type { Warning } from "../../model/errors.js";
import { apply, type Expression, literal, time } from "../../model/expression.js";
import type { Probe } from "../../run/probe.js";
import type { Goal } from "../estimators/goal.js";
import type { Setup } from "../setup.js";
import type { Lever } from "./levers.js";

/** Where one sensitivity stands: by the indices of its lever, observable and output time. */
export interface Place {
  lever: number;
  observable: number;
  time: number;
}

/** Units whose means are sensitivities. */
export interface Experiment {
  job: Job;
  /** By cell. A cell without a place is not reported. */
  places: (Place | undefined)[];
}

export interface Brief {
  setup: Setup;
  levers: Lever[];
  goal: Goal;
  probe: Probe;
  /** See `Arrangement`. Format 1 took its default steps unchecked. */
  isFormat1: boolean;
}

export interface Design {
  /** Whether some part of it is too fine for 32-bit arithmetic. */
  needsCpu?: boolean;
  warnings?: Warning[];
  /** Of a finite difference, by lever. */
  deltas?: number[];
  /** `roughMeans` gives those of the observables, by cell, from paths of their own. */
  experiments(roughMeans: () => Promise<Float64Array>): Promise<Experiment[]> | Experiment[];
}

export interface Differentiator<Table extends OptionTable = OptionTable> {
  name: string;
  summary: string;
  paper: string;
  bias: string;
  options: Table;
  support: Support;
  /** The methods that it runs by, beside `auto`. Left out, it takes any. */
  methods?: readonly string[];
  /** Refuses at once what it cannot do. */
  design(brief: Brief, settings: Settings<Table>): Design | Promise<Design>;
}

/** Ties an entry's functions to the types of its options. */
export function defineDifferentiator<Table extends OptionTable>(
  entry: Differentiator<Table>,
): Differentiator<Table> {
  return entry;
}

/** A formula of the time is tabulated at no more output times than this. */
const MOST_KNOTS = 128;

/** The output time whose value `byTime` takes for this one. */
export function knotOf(index: number, times: readonly number[]): number {
  const stride = Math.ceil(times.length / MOST_KNOTS);
  return Math.min(times.length - 1, Math.ceil(index / stride) * stride);
}

/** A formula that takes given values at the output times. */
export function byTime(times: readonly number[], valueAt: (index: number) => number): Expression {
  const knots = [...new Set(times.map((_, index) => knotOf(index, times)))];
  const pieces = knots.flatMap((knot) => [
    literal(valueAt(knot)),
    apply("lessOrEqual", [time, literal(times[knot])]),
  ]);
  return knots.length > 1 ? apply("piecewise", pieces.slice(0, -1)) : pieces[0];
}
