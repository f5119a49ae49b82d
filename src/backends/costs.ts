// Plans are made from counted work at these fixed prices, never from a stopwatch, so that a seed
// always gives the same numbers. Only the ratios matter; the unit is about a CPU nanosecond.
import { oncePer } from "../model/cache.js";
import { sumOf } from "../numerics/statistics/weights.js";
import { entryCount, type Job } from "./contract.js";
import { compiledModel } from "../compiler/compiled-model.js";
import type { CostClass } from "../methods/definition.js";
import { definitionOf } from "../methods/index.js";
import { readsState } from "../model/analysis/dependencies.js";
import { nodesOf, straightLine } from "../model/expression.js";
import type { Network } from "../model/network.js";

/** The price of one step: a part that is fixed, and a part for each reaction. */
type StepPrice = readonly [fixed: number, perReaction: number];

export type PriceList = Record<CostClass, StepPrice> & {
  replicate: number;
  entry: number;
  /** Stopping a path at one of its kernel's edges, and one operation there. */
  edge: readonly [stop: number, operation: number];
  /** Compiling a kernel and warming it up. */
  kernel: number;
  /** Past this many reactions an exact path turns to sparse updates, and its events cost no more. */
  denseReactions: number;
  /** What the formulas add to a step: for each operand, and for each power, exponential or the like. */
  formulas?: readonly [operand: number, transcendental: number];
  /** What thinning adds to a step, where rates vary with time. */
  thinning?: number;
  /** What choosing its length adds to a leap. */
  selection?: StepPrice;
  /** Takes the place of `pairedEvent` for a kernel that `unrollsPair`. */
  unrolledPairedEvent?: StepPrice;
  /** What a step of the ODE solver costs beyond a firing, with its share of the solver's restarts. */
  solverStep?: number;
};

/** What a whole study costs on one class of device. src/execution/backend-choice.ts adds them up. */
export interface DevicePrices {
  steps: PriceList;
  /** For each operand of the formulas: in one step, and in compiling them. */
  operand: number;
  compiling: number;
  /** Opening the device, and each round after the first. */
  start: number;
  round: number;
  /** The factor on a step's price where rates vary with time, and where reactions have delays. */
  varying: number;
  delays: number;
  /** What starting and completing a delayed firing adds. */
  delayedFiring: number;
  /** Fewer paths take as long as this many. */
  lanes: number;
  /** A study that would wait for more round trips than this, all shorter than `seconds`, is not given to it. */
  shortTrips?: { most: number; seconds: number };
}

/** What a plan must allow for on a device that is wide and far from the host, as a graphics card is. */
export interface DeviceWidth {
  /** Fewer lanes take as long as this many. */
  lanes: number;
  /** In the units of the backend's `PriceList`: one round of a study, and starting a kernel. */
  round: number;
  kernel: number;
}

/** The cost of one replicate of a job, if it takes `steps` steps, and `solverSteps` of them solve its ODE part. */
export function replicateCost(prices: PriceList, job: Job, steps: number, solverSteps = 0): number {
  const { cost, updatesSparsely, selectsSteps, unrollsPair } = definitionOf(job.kernel);
  const { unrolledPairedEvent, selection, solverStep = 0 } = prices;
  const own =
    unrolledPairedEvent && unrollsPair?.(job.network) ? unrolledPairedEvent : prices[cost];
  const [fixed, perReaction] = own.map(
    (part, at) => part + (selectsSteps ? (selection?.[at] ?? 0) : 0),
  );
  const most = updatesSparsely ? prices.denseReactions : Infinity;
  const ofReactions = perReaction * Math.min(job.network.reactions.length, most);
  const stepCost = fixed + ofReactions + formulasCost(prices, job.network);
  const outputs = prices.entry * entryCount(job) + edgesCost(prices, job);
  return prices.replicate + outputs + steps * stepCost + solverSteps * solverStep;
}

const TRANSCENDENTAL = new Set(["power", "exp", "log", "log10", "tanh", "sin", "cos", "atan"]);

const formulaSizeOf = oncePer((network: Network) => ({
  operands: operandsOf(network),
  transcendentals: nodesOf(network.reactions.map(({ propensity }) => propensity)).filter(
    (node) =>
      node.kind === "apply" &&
      TRANSCENDENTAL.has(node.operator) &&
      readsState(node) &&
      !(node.operands[1]?.kind === "number" && Number.isInteger(node.operands[1].value)),
  ).length,
}));

function formulasCost({ formulas, thinning = 0 }: PriceList, network: Network): number {
  if (!formulas) return 0;
  const size = formulaSizeOf(network);
  const isThinned = compiledModel(network).varying.length > 0;
  return (
    formulas[0] * size.operands + formulas[1] * size.transcendentals + (isThinned ? thinning : 0)
  );
}

/** A timetable cuts a smooth rate into at least this many panels, and a path stops at each. */
const SMOOTH_STOPS = 32;

function edgesCost(
  { edge: [stop, operation], thinning }: PriceList,
  { kernel, network }: Job,
): number {
  const { edges, edgeOperations } = definitionOf(kernel);
  const ofRates = thinning && compiledModel(network).varying.length > 0 ? SMOOTH_STOPS : 0;
  const stops = ofRates + (edges?.(kernel).length ?? 0);
  return stop * stops + operation * (edgeOperations?.(kernel, network) ?? 0);
}

/** The size of a network's formulas. */
export function operandsOf({ reactions, events }: Network): number {
  const formulas = [
    ...reactions.map(({ propensity }) => propensity),
    ...events.flatMap(({ trigger, assignments }) => [
      trigger,
      ...assignments.map(({ value }) => value),
    ]),
  ];
  // A 32-bit backend looks functions of the time up in a table, and every backend hoists constants.
  const { instructions } = straightLine(formulas, (node) => !readsState(node));
  return sumOf(instructions.map(({ operands = [] }) => operands.length));
}
