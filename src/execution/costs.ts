// Plans are made from counted work at these fixed prices, never from a stopwatch, so that a seed
// always gives the same numbers. Only the ratios matter; the unit is about a CPU nanosecond.
import { entryCount, type Job } from "../backends/contract.js";
import type { Kernel } from "../methods/kernels.js";

/** The price of one step: a part that is fixed, and a part for each reaction. */
type StepPrice = readonly [fixed: number, perReaction: number];

type Work = "event" | "leap" | "pairedEvent" | "pairedLeap" | "chainLeap" | "mirroredEvent";

export type PriceList = Record<Work, StepPrice> & {
  replicate: number;
  entry: number;
  /** Compiling a kernel and warming it up. */
  kernel: number;
  /** Past this many reactions an exact path turns to sparse updates, and its events cost no more. */
  denseReactions: number;
};

export const priceLists = {
  cpu: {
    event: [14, 2],
    leap: [10, 27],
    pairedEvent: [35, 8],
    pairedLeap: [20, 42],
    chainLeap: [90, 50],
    mirroredEvent: [90, 5],
    kernel: 3e7,
    denseReactions: 64,
    replicate: 150,
    entry: 5,
  },
  gpu: {
    event: [1.5, 0.25],
    leap: [2, 3.6],
    pairedEvent: [1.5, 0.6],
    pairedLeap: [3, 4.8],
    chainLeap: [30, 5],
    mirroredEvent: [70, 4],
    kernel: 3e8,
    denseReactions: 1000,
    replicate: 40,
    entry: 5,
  },
} satisfies Record<string, PriceList>;

const workOfKernels: Partial<Record<Kernel["name"], Work>> = {
  array: "chainLeap",
  "adaptive-leap": "leap",
  "adaptive-pair": "pairedLeap",
  "adaptive-exact-pair": "pairedEvent",
  weighted: "pairedEvent",
  antithetic: "mirroredEvent",
  "leap-pair": "pairedLeap",
  "exact-pair": "pairedEvent",
};

/** The cost of one unit of a job that takes `steps` steps. */
export function replicateCost(prices: PriceList, job: Job, steps: number): number {
  const work = workOfKernels[job.kernel.name] ?? ("grid" in job.kernel ? "leap" : "event");
  const [fixed, perReaction] = prices[work];
  const most = job.kernel.name === "direct" ? prices.denseReactions : Infinity;
  const stepCost = fixed + perReaction * Math.min(job.network.reactions.length, most);
  return prices.replicate + prices.entry * entryCount(job) + steps * stepCost;
}
