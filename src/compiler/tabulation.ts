// Decides whether a large network can be run from tables of mass action, in place of generated code.
import { featuresOf, featureWords } from "../model/analysis/features.js";
import type { MassAction } from "../model/analysis/kinetics/mass-action.js";
import type { Network } from "../model/network.js";
import { compiledModel } from "./compiled-model.js";

/** Past this many reactions a shader that writes them out compiles slowly, and a table is used. */
export const MOST_WRITTEN_REACTIONS = 300;

const HIGHEST_ORDER = 3;

/** Every law as a product; or else, in words, what keeps the network out of a device's tables. */
export function tabulated(network: Network): MassAction[] | string {
  const [feature] = featuresOf(network);
  if (feature) return `${featureWords[feature[0]]} ("${feature[1]}")`;
  const { massAction } = compiledModel(network);
  const isTabled = (law: MassAction | undefined): law is MassAction =>
    !!law && law.factors.length <= HIGHEST_ORDER;
  if (massAction.every(isTabled)) return massAction;
  const { name } = network.reactions[massAction.findIndex((law) => !isTabled(law))];
  return `a law that is not mass action of order ${HIGHEST_ORDER} or less ("${name}")`;
}
