// What the estimators that differentiate a path cannot honour. Each would give a wrong number.
import { readsSpecies, slotsRead } from "../../model/analysis/dependencies.js";
import { fixedChanges } from "../../model/effects.js";
import { RefusalError } from "../../model/errors.js";
import { containing, evaluator, type Expression } from "../../model/expression.js";
import { AMPLE_COUNT } from "../../model/analysis/kinetics/rate-laws.js";
import {
  type Network,
  type Reaction,
  type ParameterSet,
  startingScope,
} from "../../model/network.js";
import { isJumping, isStepwise } from "../../model/analysis/switches/switching.js";
import type { SensitivityParameter } from "./parameters.js";

function obstacleTo(
  network: Network,
  { derivatives, value, startAt }: SensitivityParameter,
): string | undefined {
  const { parameter, species, variable } = startingScope(network, derivatives);
  if (species.some((derivative) => derivative !== 0)) return "it sets an initial count";
  if (variable.some((derivative) => derivative !== 0)) return "an event or a rate rule changes it";
  const moves = containing((node) => node.kind === "parameter" && parameter[node.index] !== 0);
  const isRough = (node: Expression): boolean =>
    isJumping(node) || (node.kind === "apply" && node.operator === "factorial");
  const jumps = containing((node) => isRough(node) && moves(node));
  const event = network.events.find(({ trigger, delay, priority, assignments }) =>
    [trigger, delay, priority, ...assignments.flatMap(({ value, factor }) => [value, factor])].some(
      (formula) => formula && moves(formula),
    ),
  );
  if (event) return `event "${event.name}" reads it`;
  const rough =
    network.reactions.find(({ propensity }) => jumps(propensity)) ??
    network.observables.find((observable) => jumps(observable.value));
  if (rough) return `"${rough.name}" jumps with it`;
  // This throws if a stoichiometry reads it.
  startAt([value * (1 + 1e-9)]);
  return undefined;
}

export function requireSmooth(
  estimator: string,
  network: Network,
  parameters: SensitivityParameter[],
): void {
  for (const parameter of parameters) {
    const obstacle = obstacleTo(network, parameter);
    if (obstacle === undefined) continue;
    throw new RefusalError(
      `--estimator ${estimator} cannot differentiate by "${parameter.name}", since ${obstacle}. ` +
        `Use --estimator coupled.`,
    );
  }
}

/** The first reaction that can bring another's positive rate to 0, and that other. */
export function interruptionIn(
  network: Network,
  parameterSet: ParameterSet,
): [Reaction, Reaction] | undefined {
  const scope = startingScope(network, parameterSet);
  const jumps = containing((node) => isStepwise(node) && readsSpecies(node));
  for (const victim of network.reactions) {
    const { propensity, law } = victim;
    for (const species of slotsRead([propensity], "species")) {
      const without = scope.species.map((_, at) => (at === species ? 0 : AMPLE_COUNT));
      const isNeeded = !(evaluator({ ...scope, species: without })(propensity) > 0);
      const canStop = (amount: number): boolean => jumps(law) || (isNeeded && amount < 0);
      const culprit = network.reactions.find(
        (other) =>
          other !== victim &&
          fixedChanges(other).some(
            (change) => change.species === species && canStop(change.amount),
          ),
      );
      if (culprit) return [culprit, victim];
    }
  }
  return undefined;
}
