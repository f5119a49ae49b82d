// Goes on with the work of release 0.1.0, whose format stores no plans. Such a study replays its
// planner, and must ask for the same rounds as that release did, or it would not find them. This
// file lists where later planners differ, and warns of the faults that stay in that release's
// stored paths.
import type { Job } from "../backends/contract.js";
import { probeJob } from "../execution/probe.js";
import type { Session } from "../execution/session.js";
import { gridOf } from "../methods/kernels.js";
import { readsState, readsTime } from "../model/analysis/dependencies.js";
import type { Warning } from "../model/errors.js";
import { type Expression, nodesOf } from "../model/expression.js";
import type { Network } from "../model/network.js";
import type { RunRecord } from "../results/types.js";
import { effectOfOneMolecule, resolutionsOf } from "./sampling/resolution.js";
import type { Setup } from "./setup/index.js";

/** The changes to the planners since release 0.1.0. */
const LATER_RULES = {
  /** An output that one molecule does not move at the start is tried at other states too. */
  searchesResolutions: true,
  /** Under --stop-when, the time in an observable stops with the path. */
  stopsTime: true,
  /** State-dependent biases are fitted to the hits of all rounds, until there are enough. */
  poolsHits: true,
  /** Arrivals through a reaction that seldom fires get a route of their own. */
  searchesRareFirings: true,
  /** Weighted paths give way to plain ones that turn out to be cheaper. */
  yieldsToPlainPaths: true,
  /** A default --delta or --window is reduced until pilots confirm it. */
  reducesDefaultSteps: true,
  /** A dose that is not whole takes any small --delta, and not one of whole molecules. */
  interpolatesDoses: true,
  /** The parameters of a sensitivity share one network in the probe for rare reactions. */
  sharesProbes: true,
  /** infer's default sampler is `auto`, and not abc-smc. */
  choosesSampler: true,
  /** Data sets of one experiment share a solution of the master equation. */
  sharesSolutions: true,
  /** An interval is wider where its sample is skewed. */
  widensForSkewness: true,
  /** The default estimators weigh martingale controls too, and run the cheapest pilots first. */
  weighsControls: true,
  /** `auto` tries the master equation, in `estimate` and `probability`. */
  solvesMasterEquation: true,
};

export type PlannerRules = Partial<typeof LATER_RULES>;

/** The changes that are in force: all, or for work of format 1 none. */
export function plannerRules(work: { isFormat1: boolean } | undefined): PlannerRules {
  return work?.isFormat1 ? {} : LATER_RULES;
}

/** Release 0.1.0 gave a resolution of 1 to any output that one molecule does not move at the start. */
export function format1Resolutions(job: Job): number[] {
  const resolutions = job.network.observables.map(({ value }) =>
    readsState(value) ? effectOfOneMolecule(job, value) || 1 : 0,
  );
  return resolutionsOf(job, resolutions);
}

/** `fault` continues "release 0.1.0, which". */
export function mendedFaultWarning(fault: string): Warning {
  const message =
    `The stored work was begun by manyleap 0.1.0, which ${fault}. That has since been mended, but ` +
    `this result may carry the fault. To be sure, run the study again without the stored work.`;
  return { code: "mended-fault", message };
}

/** Differences of anything but whole numbers, and functions that WGSL bounds only loosely. */
function mayLoseDigits({ reactions, events }: Network): boolean {
  const isWhole = (node: Expression): boolean =>
    node.kind === "species" || (node.kind === "number" && Number.isInteger(node.value));
  return nodesOf([
    ...reactions.map(({ law }) => law),
    ...events.flatMap(({ assignments }) => assignments.map(({ value }) => value)),
  ]).some(
    (node) =>
      node.kind === "apply" &&
      readsState(node) &&
      /^(subtract|negate|remainder|log|log10|a?(sin|cos|tan)h?)$/.test(node.operator) &&
      !(node.operator === "subtract" && node.operands.every(isWhole)),
  );
}

/** Below this, an absolute tolerance of 1e-12 left fewer than six digits. */
const SMALL_VALUE = 1e-6;
const ROUNDING_PATHS = 16;

/** The faults of release 0.1.0 that its paths for this run may have. */
export async function mendedFaultWarnings(
  { job, method }: Setup,
  session: Session,
  { options }: RunRecord,
): Promise<Warning[]> {
  const { network, parameterSets } = job;
  const isSolved = method.amounts === "real" || network.variables.some(({ rate }) => rate);
  const isLeap = method.bias !== "none" && !method.deterministic && !gridOf(job.kernel);
  const isWatched = [options.stopWhen, options.firings, options.reach].some(Boolean);
  const setsCounts = network.events.some(({ rounding }) => rounding);
  const probed = setsCounts && (await session.probe(probeJob(job, 0), ROUNDING_PATHS));
  const isOnGpu = session.backend === "gpu";
  const isSmall = (value: number): boolean => value !== 0 && Math.abs(value) < SMALL_VALUE;
  const faults = {
    "could lose the digits of a formula on WebGPU": isOnGpu && mayLoseDigits(network),
    "did not control the solver's error in very small amounts":
      isSolved && parameterSets.some(isSmall),
    "lost the digits of first-passage times far before the horizon on WebGPU":
      isOnGpu && options.stopWhen,
    "changed a leap's steps under --stop-when, --firings and --reach": isLeap && isWatched,
    "let the time in an observable run on after --stop-when":
      options.stopWhen && network.observables.some(({ value }) => readsTime(value)),
    "rounded the counts that an event sets so that their mean changed": probed && probed.isRounded,
  };
  return Object.entries(faults).flatMap(([fault, has]) => (has ? mendedFaultWarning(fault) : []));
}
