// No sample shows what follows from a reaction that fired on none of its paths. Two probes do:
// 1. A few paths give each reaction's expected number of firings. It is rare if that is far below 1.
// 2. In further paths the rare reactions are sped up until one has fired, which about half then do.
//    How these differ from the other half is the effect of one firing on each output.
import { entryCount, type Job } from "../../../backends/contract.js";
import { probeJob } from "../../../execution/probe.js";
import type { Session } from "../../../execution/session.js";
import { withChanges } from "../../../model/effects.js";
import { call, type Expression, literal, slot } from "../../../model/expression.js";
import type { Network, Reaction } from "../../../model/network.js";
import {
  derivedNetwork,
  type NumberWriter,
  withNumbersAsParameters,
} from "../../../model/transforms/derived.js";
import { powerSum, meanOf } from "../../../numerics/statistics/weights.js";

/** A reaction is rare with fewer firings than this to expect on one path. */
export const RARE_CHANCE = 0.02;

/** The firings to expect on one path once the rare reactions are sped up, all together. */
const SPED_UP_FIRINGS = 0.7;

/** Propensities are read at the ends of this many equal intervals of time. */
const STRETCHES = 32;

/** The steps that each probe may take, unless its least paths take more. */
const [CHANCE_STEPS, EFFECT_STEPS] = [2e5, 2e6];
const CHEAP_STEPS = 3e5;
const MOST_PATHS = 4096;
const MOST_VALUES = 2 ** 21;
/** What starting and recording a path costs, in steps. */
export const STEPS_PER_PATH = 50;

/** An effect counts if its mean square is this many times the variance of the other paths. */
const CLEAR_EFFECT = 4;

/** The study whose paths are in question. */
export interface ProbedStudy {
  session: Session;
  job: Job;
  /** Jobs with other parameter sets are probed on the same network, and should share its code. */
  sharesNetwork?: boolean;
  paths: number;
  /** The mean number of steps in a path. */
  steps: number;
}

/** What a rare reaction adds to one entry of the ensemble. */
export interface RareEffect {
  mean: number;
  variance: number;
  /** The share of all paths that make up that variance. */
  share: number;
  /** The root mean square of the difference that one firing makes. */
  size: number;
}

/** A reaction that seldom fires, or a threshold that is seldom crossed. */
export interface RareCause {
  /** The index of the reaction. A threshold has none. */
  index?: number;
  /** In words, such as `Reaction "mutate" fires`. */
  subject: string;
  chance: number;
  /** By entry, and undefined where the effect is not clear. Left out if the probe's paths failed. */
  effects?: (RareEffect | undefined)[];
}

type RareReaction = RareCause & { index: number };

export interface RareCauses {
  found: RareCause[];
  /** By entry, the variance of paths on which none of them fired. */
  otherVariances: number[];
}

export const NO_RARE_CAUSES: RareCauses = { found: [], otherVariances: [] };

export function stretchEnds({ times }: Job): number[] {
  const stretch = times[times.length - 1] / STRETCHES;
  return Array.from({ length: STRETCHES + 1 }, (_, at) => at * stretch);
}

/**
 * The most paths that a probe for effects may have, given the entries and steps of each. Unless
 * paths are cheap, it has no more than the study itself.
 */
export function affordablePaths(
  ensemble: ProbedStudy,
  entries: number,
  steps = ensemble.steps,
): number {
  const wanted = Math.max(ensemble.paths, CHEAP_STEPS / (ensemble.steps + STEPS_PER_PATH));
  const affordable = Math.min(EFFECT_STEPS / (steps + STEPS_PER_PATH), MOST_VALUES / entries);
  return Math.floor(Math.min(MOST_PATHS, wanted, affordable));
}

/** For each reaction, the firings to expect on one path. */
export async function expectedFirings(ensemble: ProbedStudy): Promise<number[] | undefined> {
  const { session, steps } = ensemble;
  const { network } = ensemble.job;
  const { reactions } = network;
  const times = stretchEnds(ensemble.job);
  const [, stretch] = times;
  const observables = reactions.map(({ name, propensity }) => ({ name, value: propensity }));
  const observing = derivedNetwork(network, "propensities", () => ({ ...network, observables }));
  const job = probeJob({ ...ensemble.job, network: observing, times }, 0, steps);
  const affordable = Math.floor(CHANCE_STEPS / (steps + entryCount(job)));
  const probed = await session.probe(job, Math.max(4, Math.min(affordable, 64)));
  if (!probed) return undefined;
  const firings = reactions.map(() => 0);
  for (const entries of probed.paths) {
    entries.forEach((propensity, entry) => {
      const isEnd = entry < reactions.length || entry >= STRETCHES * reactions.length;
      firings[entry % reactions.length] += Math.abs(propensity) * (isEnd ? stretch / 2 : stretch);
    });
  }
  return firings.map((total) => total / probed.paths.length);
}

/**
 * Adds a faster copy of each reaction in `copied`, and observes 1 more than the index of the one that
 * fired first. The copy of a reaction that is not rare never fires.
 */
function spedUp(
  network: Network,
  { rare, copied }: { rare: readonly RareReaction[]; copied: readonly number[] },
  number: NumberWriter,
): Network {
  const first = slot("species", network.species.length);
  const noneFired = call("less", first, literal(0.5));
  const scaled = (reaction: Reaction, factor: number, afterwards: Expression): Reaction => {
    const before = call("multiply", number(factor), reaction.propensity);
    const rate = call("piecewise", before, noneFired, afterwards);
    return { ...reaction, law: rate, propensity: rate };
  };
  const chances = new Map(rare.map(({ index, chance }) => [index, chance]));
  const copies = copied.map((index) => {
    const factor = SPED_UP_FIRINGS / rare.length / (chances.get(index) ?? Infinity);
    const mark = { species: first.index, amount: index + 1 };
    return withChanges(scaled(network.reactions[index], factor, literal(0)), [mark], "start");
  });
  // A firing that left no mark would count among the paths without one.
  const originals = network.reactions.map((reaction, at) =>
    copied.includes(at) ? scaled(reaction, chances.has(at) ? 0 : 1, reaction.propensity) : reaction,
  );
  return {
    ...network,
    species: [...network.species, { name: "" }],
    reactions: [...originals, ...copies],
    observables: [...network.observables, { name: "", value: first }],
  };
}

async function spedUpPaths(
  ensemble: ProbedStudy,
  rare: readonly RareReaction[],
): Promise<Float64Array[] | undefined> {
  const { session, job: plain, paths, steps } = ensemble;
  const least = Math.max(16, Math.min(Math.ceil(paths / 4), 64));
  const { network } = plain;
  const copied = ensemble.sharesNetwork
    ? [...network.reactions.keys()]
    : rare.map(({ index }) => index);
  const sped = withNumbersAsParameters(plain, `sped up ${copied}`, (number) =>
    spedUp(network, { rare, copied }, number),
  );
  const job = probeJob(sped, 1, steps);
  const first = await session.probe(job, least);
  if (!first) return undefined;
  const count = affordablePaths(ensemble, entryCount(job), first.steps);
  const more = count > least && (await session.probe({ ...job, stream: job.stream + 1 }, count));
  return more ? [...first.paths, ...more.paths] : first.paths;
}

export function meanPower(values: readonly number[], centre: number, power: number): number {
  return powerSum(values, centre, power) / values.length;
}

/** `values` are an entry's on paths where the cause acted; `centre` and `variance` are the others'. */
export function effectOf(
  values: readonly number[],
  { chance, centre, variance }: { chance: number; centre: number; variance: number },
): RareEffect | undefined {
  const [mean, square, fourth] = [1, 2, 4].map((power) => meanPower(values, centre, power));
  if (!(square > CLEAR_EFFECT * variance && fourth < Infinity)) return undefined;
  return {
    mean: chance * mean,
    variance: chance * (square - variance),
    share: (chance * square ** 2) / fourth,
    size: Math.sqrt(square),
  };
}

/** `firings` are those that `expectedFirings` gave. */
export async function findRareReactions(
  ensemble: ProbedStudy,
  firings: readonly number[],
): Promise<RareCauses> {
  const { network } = ensemble.job;
  const entries = entryCount(ensemble.job);
  const rare = network.reactions.flatMap(({ name }, index) => {
    const chance = firings[index];
    const isRare = chance > 1e-100 && chance < RARE_CHANCE;
    return isRare ? [{ index, subject: `Reaction "${name}" fires`, chance }] : [];
  });
  if (rare.length === 0 || 64 * entries > 2 * MOST_VALUES) return NO_RARE_CAUSES;
  const paths = await spedUpPaths(ensemble, rare);
  if (!paths) return { found: rare, otherVariances: [] };

  const [others, ...fired] = [0, ...rare.map(({ index }) => index + 1)].map((mark) =>
    paths.filter((path) => path[path.length - 1] === mark),
  );
  if (others.length < 2) return NO_RARE_CAUSES;
  const column = (group: Float64Array[], entry: number): number[] =>
    group.map((path) => path[entry + Math.floor(entry / network.observables.length)]);
  const centres = Array.from({ length: entries }, (_, entry) => meanOf(column(others, entry)));
  const otherVariances = centres.map((centre, entry) =>
    meanPower(column(others, entry), centre, 2),
  );

  // The paths without a firing tell how many firings there were to expect.
  const speedUp = -Math.log(others.length / paths.length) / SPED_UP_FIRINGS;
  const found = rare.map((reaction, at): RareReaction => {
    const share = (rare.length * fired[at].length) / (paths.length - others.length);
    const chance = reaction.chance * speedUp * share;
    const effects = centres.map((centre, entry) =>
      effectOf(column(fired[at], entry), { chance, centre, variance: otherVariances[entry] }),
    );
    return { ...reaction, effects };
  });
  return { found, otherVariances };
}
