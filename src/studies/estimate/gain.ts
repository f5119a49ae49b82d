// A result's gain: the counted cost of the same command with plain paths, over its own.
import type { Figure } from "../../results/types.js";
import { figure } from "../report.js";
import type { Sampler } from "../sampling/sampler.js";

/** Starting the command and checking its result, in the units of the prices. Both sides pay it. */
const COMMAND_COST = 7e8;

/** `paths` are the plain ones that would give such intervals. It takes their pilot to price them. */
export function gainOver(sampler: Sampler, paths: number): Figure {
  const { plain, cost, kernelCost = 0 } = sampler.state;
  if (!plain) return null;
  const plainCost = kernelCost + (paths * sampler.replicateCost(plain)) / sampler.session.forgone;
  return figure(paths > 0 ? (COMMAND_COST + plainCost) / (COMMAND_COST + cost) : NaN);
}
