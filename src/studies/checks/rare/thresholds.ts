// No sample shows what lies beyond a threshold that none of its paths crossed. Two probes do:
// 1. The paths that come nearest give the chance of a crossing, as the peaks of an exponential tail.
// 2. The same paths are run with the threshold where it is, and moved to where some cross it.
//    How they differ is the effect of one crossing on each output.
import { entryCount, type Job } from "../../../backends/contract.js";
import { probeJob } from "../../../execution/probe.js";
import {
  type Application,
  apply,
  containing,
  type Expression,
  literal,
  memoised,
  nodesOf,
} from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import { isComparison } from "../../../model/operators.js";
import { derivedNetwork } from "../../../model/transforms/derived.js";
import { meanOf } from "../../../numerics/statistics/weights.js";
import {
  affordablePaths,
  effectOf,
  meanPower,
  NO_RARE_CAUSES,
  type ProbedStudy,
  RARE_CHANCE,
  type RareCause,
  type RareCauses,
  stretchEnds,
} from "./reactions.js";

const [MOST_THRESHOLDS, MOST_MOVED] = [64, 4];
const [LEAST_PATHS, FIRST_PATHS, MOST_PAIRS] = [16, 64, 256];
/** A crossing that seems rarer than this is out of reach. */
const LEAST_CHANCE = 1e-12;
/** The share of the paths that are to cross a threshold once it is moved. */
const MOVED_SHARE = 1 / 4;

/** A comparison, `min` or `max` of two values. It is crossed when their gap changes its sign. */
interface Threshold {
  node: Application;
  subject: string;
  /** The copies of a threshold in coupled paths share it, and are moved together. */
  key: string;
  /** The threshold is in an observable, so it is read at the horizon and not all along the path. */
  isObserved: boolean;
}

interface Approach extends Threshold {
  /** 1 if the gap is usually negative, and -1 if it is usually positive. */
  side: number;
  chance: number;
  /** Once the threshold is moved by `distance`, the share `share` of the paths cross it. */
  distance: number;
  share: number;
}

function thresholdsOf({ network, draws }: Job, isBounded: readonly boolean[]): Threshold[] {
  const isRandom = containing(
    ({ kind }) => kind === "species" || kind === "variable" || (kind === "parameter" && !!draws),
  );
  const within = (owner: string, formulas: Expression[], isObserved = false): Threshold[] => {
    const subject = `A threshold in ${owner} is crossed`;
    return nodesOf(formulas)
      .filter((node) => node.kind === "apply")
      .filter(({ operator }) => isComparison(operator) || operator === "min" || operator === "max")
      .filter((node) => node.operands.length === 2 && isRandom(node))
      .map((node, at) => ({ node, key: `${owner} ${at}`, subject, isObserved }));
  };
  // The channels of a coupled pair share their reaction's name, and split its rate by min and max.
  const isChannel = (name: string): boolean =>
    network.reactions.filter((each) => each.name === name).length > 1;
  const ownEvents = network.events.filter(({ onlyWatches }) => !onlyWatches);
  const all = [
    ...ownEvents.flatMap(({ name, trigger, assignments }) =>
      within(`event "${name}"`, [trigger, ...assignments.map((each) => each.value)]),
    ),
    ...network.reactions.flatMap(({ name, law }) =>
      within(`reaction "${name}"`, [law]).filter(
        ({ node }) => isComparison(node.operator) || !isChannel(name),
      ),
    ),
    ...network.variables.flatMap(({ name, rate }) =>
      within(`the rule for "${name}"`, rate ? [rate] : []),
    ),
    ...network.observables.flatMap(({ name, value }, at) =>
      isBounded[at] ? [] : within(`"${name}"`, [value], true),
    ),
  ].slice(0, MOST_THRESHOLDS);
  return all.filter(({ node }, at) => all.findIndex((other) => other.node === node) === at);
}

/**
 * Fits an exponential tail. `peaks` are each path's largest signed gap, in falling order; from 0 up
 * the path has crossed.
 */
function tailOf(peaks: readonly number[]): Pick<Approach, "chance" | "distance" | "share"> {
  const shareFrom = (level: number): number =>
    peaks.filter((peak) => peak >= level).length / peaks.length;
  const top = peaks.slice(0, Math.ceil(Math.sqrt(peaks.length)));
  const base = peaks[top.length];
  const beyond = (top.length / peaks.length) * Math.exp(base / meanPower(top, base, 1));
  const level = Math.max(
    peaks[Math.floor(MOVED_SHARE * peaks.length)],
    peaks.findLast((peak) => peak > peaks[peaks.length - 1]) ?? 0,
  );
  const chance = base < 0 ? Math.max(beyond, shareFrom(0)) : 1;
  return { chance, distance: -level, share: shareFrom(level) };
}

/** Those of the thresholds that `count` paths show to be seldom crossed, the likeliest first. */
async function approaches(
  { session, job, steps }: ProbedStudy,
  thresholds: readonly Threshold[],
  count: number,
): Promise<Approach[]> {
  const observables = thresholds.map(({ node }) => ({
    name: "",
    value: apply("subtract", node.operands),
  }));
  const gapNetwork = (): Network => ({ ...job.network, observables });
  // The first probe, of all thresholds, is the same for every parameter set of a network.
  const key = `gaps at ${thresholds.map(({ key }) => key)}`;
  const isFirst = thresholds.every((each) => !("side" in each));
  const network = isFirst ? derivedNetwork(job.network, key, gapNetwork) : gapNetwork();
  const gaps = { ...job, network, times: stretchEnds(job) };
  const probed = await session.probe(probeJob(gaps, 3, steps), count);
  if (!probed) return [];
  const { length } = thresholds;
  return thresholds
    .flatMap((threshold, at) => {
      const entries = gaps.times
        .map((_, time) => time * length + at)
        .slice(threshold.isObserved ? -1 : 0);
      return [1, -1].map((side) => {
        const peaks = probed.paths.map((path) =>
          Math.max(...entries.map((entry) => side * path[entry])),
        );
        return { ...threshold, side, ...tailOf(peaks.sort((left, right) => right - left)) };
      });
    })
    .filter(({ chance, distance }) => distance > 0 && chance > LEAST_CHANCE && chance < RARE_CHANCE)
    .sort((left, right) => right.chance - left.chance);
}

function withMoved(network: Network, approach: Approach, all: readonly Threshold[]): Network {
  const { node: threshold, key, side, distance } = approach;
  const copies = new Set(all.filter((each) => each.key === key).map(({ node }) => node));
  // Of a min or a max, the operand that usually counts must stay as it is.
  const movesLeft = (threshold.operator === "min") !== side > 0;
  const shift = literal((movesLeft ? side : -side) * distance);
  const moved = memoised<Expression>((node, recur) => {
    if (node.kind !== "apply") return node;
    const operands = node.operands.map(recur);
    const at = movesLeft ? 0 : 1;
    if (copies.has(node)) operands[at] = apply("add", [operands[at], shift]);
    return apply(node.operator, operands);
  });
  return {
    ...network,
    reactions: network.reactions.map((each) => ({
      ...each,
      law: moved(each.law),
      propensity: moved(each.propensity),
    })),
    events: network.events.map((each) => ({
      ...each,
      trigger: moved(each.trigger),
      assignments: each.assignments.map((set) => ({ ...set, value: moved(set.value) })),
    })),
    variables: network.variables.map((each) => ({ ...each, rate: each.rate && moved(each.rate) })),
    observables: network.observables.map((each) => ({ ...each, value: moved(each.value) })),
  };
}

/**
 * `isBounded` is by observable. One path cannot move the mean of a bounded one far, so its
 * thresholds are skipped.
 */
export async function findRareThresholds(
  ensemble: ProbedStudy,
  isBounded: readonly boolean[],
): Promise<RareCauses> {
  const { session, job, steps } = ensemble;
  const thresholds = thresholdsOf(job, isBounded);
  const entries = Math.max(entryCount(job), thresholds.length * stretchEnds(job).length);
  const most = Math.max(LEAST_PATHS, affordablePaths(ensemble, entries));
  const isAffordable = affordablePaths(ensemble, entries, 0) >= LEAST_PATHS;
  if (thresholds.length === 0 || !isAffordable) return NO_RARE_CAUSES;
  let near = await approaches(ensemble, thresholds, Math.min(most, FIRST_PATHS));
  if (near.length > 0 && most > FIRST_PATHS) near = await approaches(ensemble, near, most);

  const pathsOf = async (network: Network): Promise<Float64Array[] | undefined> =>
    (await session.probe(probeJob({ ...job, network }, 3, steps), Math.min(most, MOST_PAIRS)))
      ?.paths;
  const usual = near.length > 0 && (await pathsOf(job.network));
  if (!usual) return NO_RARE_CAUSES;
  const otherVariances = Array.from(usual[0], (_, entry) => {
    const values = usual.map((path) => path[entry]);
    return meanPower(values, meanOf(values), 2);
  });
  const found: RareCause[] = [];
  for (const approach of near.slice(0, MOST_MOVED)) {
    const changed = ((await pathsOf(withMoved(job.network, approach, thresholds))) ?? [])
      .map((path, at) => path.map((value, entry) => value - usual[at][entry]))
      .filter((changes) => changes.some((change) => change !== 0));
    // A crossing need not change anything.
    const chance = approach.chance * Math.min(1, changed.length / usual.length / approach.share);
    const effects = otherVariances.map((variance, entry) => {
      const values = changed.map((changes) => changes[entry]);
      return effectOf(values, { chance, centre: 0, variance });
    });
    found.push({ subject: approach.subject, chance, effects });
  }
  return { found, otherVariances };
}
