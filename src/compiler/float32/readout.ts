// A path evaluates no observable in f32. It records integers, whose sums are exact; where an
// observable is no multiple of an integer, it records the state, and the formula is evaluated later.
import { apply, type Expression, memoised, nodesOf, type Slot } from "../../model/expression.js";
import { isComparison, isLogical } from "../../model/operators.js";
import { factoriser, quotient } from "../precision/gather.js";
import { linearFormFinder } from "../precision/linear-form.js";
import type { Float32Network } from "./network.js";

export type Readout =
  /** Observable i is channel i, a count or a condition, times scale i, which no path affects. */
  | { kind: "whole"; channels: Expression[]; scales: Expression[] }
  | { kind: "state"; channels: Slot[] };

function wholeTest(): (node: Expression) => boolean {
  const linearFormOf = linearFormFinder();
  const isExactCondition = memoised<boolean>((node, recur) => {
    if (node.kind !== "apply") return false;
    if (isLogical(node.operator)) return node.operands.every(recur);
    return isComparison(node.operator) && !!linearFormOf(apply("subtract", node.operands));
  });
  return (node) => {
    const form = linearFormOf(node);
    return form ? !form.offset : isExactCondition(node);
  };
}

export function stateReadout({ source, isRandom }: Float32Network): Readout {
  const slots = nodesOf(source.observables.map(({ value }) => value)).filter(
    (node): node is Slot => node.kind !== "apply" && isRandom(node),
  );
  const distinct = new Map(slots.map((slot) => [`${slot.kind} ${slot.index}`, slot]));
  return { kind: "state", channels: [...distinct.values()] };
}

/** With several parameter sets, sums over the replicates have a common scale only if it is a literal. */
export function planReadout(network: Float32Network, setCount: number): Readout {
  const factorsOf = factoriser();
  const isWhole = wholeTest();
  const [channels, scales]: Expression[][] = [[], []];
  for (const { value } of network.source.observables) {
    const factors = factorsOf(value);
    const onPath = factors.filter(({ node }) => network.isRandom(node));
    const known = factors.filter((factor) => !onPath.includes(factor));
    const channel = quotient(onPath);
    const isCommon = setCount === 1 || known.every(({ node }) => node.kind === "number");
    if (!isCommon || (onPath.length > 0 && !isWhole(channel))) return stateReadout(network);
    channels.push(channel);
    scales.push(quotient(known));
  }
  return { kind: "whole", channels, scales };
}
