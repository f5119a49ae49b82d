// Whether the rate equations give an observable's mean exactly. They do where every propensity that
// bears on it, and the observable itself, is linear in the counts.
import { containing, type Expression, slot } from "../../expression.js";
import type { Network } from "../../network.js";
import { readsState, slotsRead } from "../dependencies.js";
import { differentiator } from "../derivative.js";
import { reactionsActingOn } from "../intervals/reachable.js";
import { isStepwise } from "../switches/switching.js";

function isLinear(formula: Expression): boolean {
  const isNonlinear = containing(
    (node) => node.kind === "variable" || (isStepwise(node) && readsState(node)),
  );
  return (
    !isNonlinear(formula) &&
    slotsRead([formula], "species").every(
      (index) => !readsState(differentiator(slot("species", index))(formula)),
    )
  );
}

export function hasExactRateEquations(network: Network, observable: Expression): boolean {
  const acting = reactionsActingOn(network, observable).map((at) => network.reactions[at]);
  return (
    network.events.length === 0 &&
    isLinear(observable) &&
    acting.every(({ propensity, delay, bursts }) => !delay && !bursts && isLinear(propensity))
  );
}
