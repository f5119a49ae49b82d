// Gives each replicate of a job the parameter set that it draws. The sets are made a chunk at a
// time, so that memory stays flat, and the job fixes the chunks, so that no number depends on the
// batches.
import { targetOf } from "../../formats/formula/text-reader.js";
import { overridesOf } from "../../formats/prepare-text.js";
import type { Batch, Draws, Job } from "../../backends/contract.js";
import { parseDistribution } from "../../options/distributions.js";
import { randomIndexOf } from "../../backends/points.js";
import { RefusalError } from "../../model/errors.js";
import { literal } from "../../model/expression.js";
import { named } from "../../model/formula.js";
import type { Model } from "../../model/model.js";
import { type Network, type ParameterSet, parameterSetWidth } from "../../model/network.js";
import { prepare } from "../../model/preparation/prepare.js";
import { RandomStream } from "../../numerics/random/stream.js";
import { inSteps, type RunBatch } from "../../backends/in-steps.js";
import { definitionOf } from "../../methods/index.js";
import type { Backend } from "../../backends/description.js";

/** Chunks double in size from this one on, so that a short run makes few parameter sets. */
const FIRST_CHUNK = 1024;
const MOST_CHUNK_VALUES = 2 ** 19;
const MOST_CHUNK_SETS = 2 ** 15;
/** No method counts its channels this far. */
export const DRAWS_CHANNEL = 2 ** 32 - 1;

/** What a drawn value of `target` becomes: an amount of a species is made whole molecules. */
export function roundingOf(
  target: string,
  model: Model,
  { amounts, moleculesPerUnit = 1 }: Omit<Draws["options"], "set">,
): (value: number) => number {
  const { name, concentration } = targetOf(target);
  const isSpecies = model.quantities.some((each) => each.name === name && each.kind === "species");
  if (amounts === "real" || concentration || !isSpecies) return (value) => value;
  return (value) => Math.round(value * moleculesPerUnit) / moleculesPerUnit;
}

/**
 * The job's own parameter set, with `sets` of the network `from` in it, one for each copy of that. What
 * the job's network has added comes last in each part, and stays as it is.
 */
function withCopies(job: Job, from: Network, sets: ParameterSet[]): ParameterSet {
  const filled = job.parameterSets.slice();
  let [source, start] = [0, 0];
  for (const part of ["parameters", "species", "variables"] as const) {
    const { length } = from[part];
    const stride = part === "variables" ? (job.draws?.copyVariables ?? length) : length;
    for (let copy = 0; copy < sets.length; copy++)
      for (let at = 0; at < length; at++)
        filled[start + copy * stride + at] = sets[copy][source + at];
    source += length;
    start += job.network[part].length;
  }
  return filled;
}

function setDrawer(job: Job, draws: Draws): (replicate: number) => ParameterSet {
  const { model, options, varied = { targets: [], values: [[]] }, isPaired } = draws;
  // A parameter gets its slot when it is first read, so to observe the job's gives the same slots.
  const read = job.network.parameters.filter(({ isNumber }) => !isNumber);
  const observe = [
    { name: "", formula: literal(0) },
    ...read.map(({ name }) => ({ name, formula: named(name) })),
  ];
  const prepared = prepare(model, { ...options, set: overridesOf(options.set), observe });
  const make = prepared.setsFor([...varied.targets, ...Object.keys(draws.laws)].map(targetOf));
  const laws = Object.entries(draws.laws).map(([target, text]) => ({
    law: parseDistribution(text, target),
    rounded: roundingOf(target, model, options),
  }));
  const random = new RandomStream();
  return (replicate) => {
    const point = job.points ? Math.floor(replicate / job.points.size) : 0;
    const sets = (isPaired ? varied.values : [varied.values[point]]).map((fixed) => {
      random.reset(job.seed, job.stream, randomIndexOf(job, replicate), DRAWS_CHANNEL);
      const values = [...fixed, ...laws.map(({ law, rounded }) => rounded(law.draw(random)))];
      return make(values, random).parameterSet;
    });
    return withCopies(job, prepared.network, sets);
  };
}

/** The parameter sets of the first `count` replicates. */
export function drawnSets(job: Job, draws: Draws, count: number): Float64Array {
  const drawSet = setDrawer(job, draws);
  return Float64Array.from(Array.from({ length: count }, (_, at) => [...drawSet(at)]).flat());
}

/** The replicates that share a chunk with `replicate`. No chunk holds replicates of two points. */
function chunkAround(job: Job, replicate: number): Omit<Batch, "job"> {
  const size = job.points?.size ?? Infinity;
  const inPoint = replicate % size;
  const fitting = Math.min(MOST_CHUNK_SETS, MOST_CHUNK_VALUES / parameterSetWidth(job.network));
  const length = Math.max(FIRST_CHUNK, 2 ** Math.floor(Math.log2(Math.min(inPoint, fitting))));
  const first = replicate - (inPoint % length);
  return { first, count: Math.min(length, replicate - inPoint + size - first) };
}

/**
 * The job with a parameter set for each of `count` replicates from `first` on. Its own set leads,
 * since a backend tunes its code to the first: it then compiles once.
 */
export function withOwnSets(
  job: Job,
  { first, count }: Omit<Batch, "job">,
  setOf: (replicate: number) => ParameterSet,
): Job {
  const width = job.parameterSets.length;
  const parameterSets = new Float64Array((count + 1) * width);
  parameterSets.set(job.parameterSets);
  for (let at = 0; at < count; at++) parameterSets.set(setOf(first + at), (at + 1) * width);
  return { ...job, draws: undefined, parameterSets, replicatesPerSet: 1, firstSet: first - 1 };
}

/** Runs the batches of `job`, which has `draws`. */
export function drawing(backend: Backend, job: Job, draws: Draws): RunBatch {
  const width = parameterSetWidth(job.network);
  if (job.parameterSets.length !== width || definitionOf(job.kernel).isArray) {
    throw new RefusalError(
      `This estimator cannot give each path a draw of its own. Give --set numbers for what is drawn, or in ` +
        `estimate use --estimator monte-carlo or multilevel.`,
    );
  }
  const drawSet = setDrawer(job, draws);
  let latest: { first: number; job: Job } | undefined;

  return (batch, control) =>
    inSteps(batch, control, (first, left) => {
      const chunk = chunkAround(job, first);
      if (latest?.first !== chunk.first)
        latest = { ...chunk, job: withOwnSets(job, chunk, drawSet) };
      const drawn = latest.job;
      const count = Math.min(left, chunk.first + chunk.count - first, backend.limits(drawn).most);
      return { count, run: (part) => backend.run({ job: drawn, first, count }, part) };
    });
}
