// States an inference problem: from a model, data, priors and noise to a job for each data set.
import type { Job } from "../../../backends/contract.js";
import type { RandomStream } from "../../../numerics/random/stream.js";
import { roundingOf } from "../../../execution/batching/draws.js";
import type { RunControl } from "../../../execution/session.js";
import type { DataSet } from "../../../formats/data.js";
import { targetOf } from "../../../formats/formula/text-reader.js";
import { gapBetween, type Noise } from "../../../methods/population/measurements.js";
import { OptionError, type Warning } from "../../../model/errors.js";
import { slot } from "../../../model/expression.js";
import type { Model } from "../../../model/model.js";
import { type Network, type ParameterSet, widenedSet } from "../../../model/network.js";
import { setUp, type Setup } from "../../setup/index.js";
import { inModelUnits } from "./data-units.js";
import { Prior, type Unknown, unknownOf } from "./priors.js";

/** One data set, and the model under its conditions. */
export interface DataExperiment {
  setup: Setup;
  /**
   * The job has a typical parameter set. It observes the data's columns, and whether the path was
   * cut short by the step limit.
   */
  job: Job;
  /** The measured values by time and column, with NaN where one is missing. */
  data: Float64Array;
  /** Equal for data sets with the same times, columns and conditions. */
  key: string;
  /** `random` is for the model's own draws in initial values. */
  parameterSetAt(values: readonly number[], random?: RandomStream): ParameterSet;
}

export interface Measurement {
  column: string;
  time: number;
  value: number;
}

export interface InferenceProblem {
  prior: Prior;
  noise: Noise;
  /** What stands for the sd of Gaussian noise: a number, or an unknown. */
  sdName?: string;
  sdAt(values: readonly number[]): number;
  experiments: DataExperiment[];
  /** All the values that were measured: by data set, then by time, then by column. */
  measurements: Measurement[];
  warnings: Warning[];
}

export interface ProblemStatement {
  data: readonly DataSet[];
  prior: Readonly<Record<string, string>>;
  noise: string;
  set?: Readonly<Record<string, unknown>>;
  moleculesPerUnit?: number;
}

export const NOISE = /^\s*(none|poisson|gaussian\s*\(\s*(\S.*?)\s*\))\s*$/i;

function withCutFlag(network: Network): Network {
  const flag = { name: "", value: slot("variable", network.variables.length) };
  return {
    ...network,
    variables: [...network.variables, { name: "", isKept: true }],
    observables: [...network.observables, flag],
  };
}

function checkData(dataSet: DataSet, noise: Noise, unknowns: Unknown[]): void {
  const { times, columns, conditions = {} } = dataSet;
  if (!measurementsIn(dataSet).some(({ time }) => time > 0)) {
    throw new OptionError("The data hold no value after time 0. Give some.");
  }
  for (const [name, values] of noise === "poisson" ? Object.entries(columns) : []) {
    const at = values.findIndex(
      (value) => value !== null && !(Number.isInteger(value) && value >= 0),
    );
    if (at < 0) continue;
    throw new OptionError(
      `"${name}" is ${values[at]} at time ${times[at]}, which Poisson noise cannot give. ` +
        `Use --noise 'gaussian(SD)'.`,
    );
  }
  const fixed = unknowns.find(({ name }) => Object.hasOwn(conditions, name));
  if (fixed) throw new OptionError(`"${fixed.name}" has a prior and is a condition too. Keep one.`);
}

function experimentOf(
  model: Model,
  given: ProblemStatement & RunControl,
  dataSet: DataSet,
  moved: Map<number, Unknown>,
): DataExperiment {
  const { times, columns, conditions } = dataSet;
  const scale = { amounts: "whole", moleculesPerUnit: given.moleculesPerUnit } as const;
  const parts = [...moved].map(([axis, { name, distribution }]) => {
    const rounded = roundingOf(name, model, scale);
    return { axis, name, rounded, typical: rounded(distribution.typical) };
  });
  const standIns = Object.fromEntries(parts.map(({ name, typical }) => [name, typical]));
  const set = { ...given.set, ...conditions };
  const options = { ...given, times, observe: Object.keys(columns), set };
  const targets = parts.map(({ name }) => targetOf(name));
  const drawn = targets.map(({ name }) => name);
  const setup = setUp(model, options, "horizon", { reshape: withCutFlag, standIns, drawn });
  const { job, prepared } = setup;
  const startAt = prepared.setsFor(targets);
  return {
    setup,
    job: { ...job, draws: undefined, record: "samples", cutFlag: job.network.variables.length - 1 },
    data: Float64Array.from(
      times.flatMap((_, at) => Object.values(columns).map((values) => values[at] ?? NaN)),
    ),
    key: JSON.stringify([times, Object.keys(columns), conditions]),
    parameterSetAt(values, random) {
      const { parameterSet } = startAt(
        parts.map(({ axis, rounded }) => rounded(values[axis])),
        random,
      );
      return widenedSet(parameterSet, prepared.network, job.network);
    },
  };
}

function measurementsIn({ times, columns }: DataSet): Measurement[] {
  return times.flatMap((time, at) =>
    Object.entries(columns).flatMap(([column, { [at]: value }]) =>
      value === null ? [] : [{ column, time, value }],
    ),
  );
}

function sdFinder(text: string | undefined, unknowns: Unknown[]): InferenceProblem["sdAt"] {
  const axis = unknowns.findIndex(({ name }) => name === text);
  if (axis >= 0) return (values) => values[axis];
  const sd = text === undefined ? 1 : Number(text);
  if (sd > 0 && sd < Infinity) return () => sd;
  throw new OptionError(
    `--noise gaussian(${text}) needs an sd above 0, or a name that has a --prior.`,
  );
}

export function problemOf(model: Model, given: ProblemStatement & RunControl): InferenceProblem {
  const unknowns = Object.entries(given.prior).map(([name, text]) => unknownOf(name, text));
  const [, kind, level] = NOISE.exec(given.noise) as (string | undefined)[];
  const noise = (level ? "gaussian" : kind?.toLowerCase()) as Noise;
  const sdAt = sdFinder(level, unknowns);
  const fixed = unknowns.find(({ name }) => Object.hasOwn(given.set ?? {}, name));
  if (fixed) throw new OptionError(`"${fixed.name}" has both a --prior and a --set. Keep one.`);
  const data = given.data.map((dataSet) => inModelUnits(model, dataSet, given.moleculesPerUnit));
  data.forEach((dataSet) => checkData(dataSet, noise, unknowns));

  const isOfNoiseAlone = (name: string): boolean =>
    name === level && model.quantities.every((quantity) => quantity.name !== name);
  const moved = new Map([...unknowns.entries()].filter(([, { name }]) => !isOfNoiseAlone(name)));
  const experiments = data.map((dataSet) => experimentOf(model, given, dataSet, moved));
  const measurements = data.flatMap(measurementsIn);
  const warnings = data.flatMap((dataSet) => dataSet.warnings);
  const prior = new Prior(unknowns);
  return { prior, noise, sdName: level, sdAt, experiments, measurements, warnings };
}

/** The Euclidean distance between data and a simulation of them, or between two simulations. */
export function distance(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let square = 0;
  for (let at = 0; at < left.length; at++) square += gapBetween(left[at], right[at]) ** 2;
  return Math.sqrt(square);
}
