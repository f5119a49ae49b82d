// Estimates whether a written-out kernel needs more vector registers than a card has. The weights are
// fitted to the counts that `npm run registers` lists.
import { isConstant } from "../../../model/analysis/dependencies.js";
import { type Expression, nodesOf } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import type { Job } from "../../contract.js";

/** Cards have 255 or 256 for each lane, and an estimate can be a tenth too low. */
const MOST_REGISTERS = 230;

const PER_KERNEL = 24;

/** For each operation of the laws, beyond two in each. */
const PER_OPERATION = 1 / 4;

/** Whether an exact path, or such a pair, has room to hold all its rates at once. */
export function ratesFitRegisters({ network, replicatesPerSet }: Job, paired: boolean): boolean {
  const { reactions, species } = network;
  const nodes = nodesOf(reactions.map(({ propensity }) => propensity));
  const operations = nodes.filter((node) => node.kind === "apply" && !isConstant(node));
  // With one parameter set, all lanes read the constants from the same scalar registers.
  const constants = replicatesPerSet ? nodes.filter(({ kind }) => kind === "parameter") : [];
  const registers =
    PER_KERNEL +
    (paired ? 4.5 : 3) * reactions.length +
    (paired ? 2 : 1) * species.length +
    PER_OPERATION * Math.max(0, operations.length - 2 * reactions.length) +
    constants.length;
  return registers <= MOST_REGISTERS;
}

/** The most counts and other values that the laws so far share with those to come. */
function mostShared({ reactions }: Network): number {
  const spans = new Map<Expression | number, [first: number, last: number]>();
  const visit = (node: Expression, reaction: number): void => {
    if (isConstant(node)) return;
    const key = node.kind === "species" ? node.index : node;
    const span = spans.get(key);
    spans.set(key, [span?.[0] ?? reaction, reaction]);
    if (!span && node.kind === "apply") for (const each of node.operands) visit(each, reaction);
  };
  reactions.forEach(({ propensity }, at) => visit(propensity, at));
  const changes = new Int32Array(reactions.length);
  for (const [first, last] of spans.values()) {
    changes[first]++;
    changes[last]--;
  }
  let live = 0;
  return changes.reduce((most, change) => Math.max(most, (live += change)), 0);
}

/** A tournament holds each count before and after a firing, and what its laws share. */
function tournamentFits({ network }: Job): boolean {
  return PER_KERNEL + 2 * network.species.length + mostShared(network) <= MOST_REGISTERS;
}

export function wouldSpill(job: Job): boolean {
  const { kernel, network } = job;
  if (network.reactions.length === 0) return false;
  if (kernel.name === "direct") return !ratesFitRegisters(job, false) && !tournamentFits(job);
  const isPair = kernel.name === "exact-pair" || kernel.name === "adaptive-exact-pair";
  return isPair && !ratesFitRegisters(job, true);
}
