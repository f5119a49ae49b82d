// Observables are never evaluated in f32. The device records integers, and sums them exactly; where
// an observable is no multiple of an integer, it records the state, and the host does the rest.
import {
  apply,
  type Expression,
  literal,
  memoised,
  nodesOf,
  type Slot,
} from "../model/expression.js";
import type { Network } from "../model/network.js";
import { isComparison, isLogical } from "../model/operators.js";
import { Dependence, type Dependences } from "./dependence.js";
import { FunctionWriter, type ShaderContext } from "../backends/webgpu/printer/function-writer.js";
import { factoriser, quotient } from "./gather.js";
import { linearFormFinder } from "./linear-form.js";
import { asCondition } from "../backends/webgpu/printer/values.js";

export type Readout =
  /** Observable i is channel i, a count or a condition, times scale i, which no path affects. */
  | { kind: "whole"; channels: Expression[]; scales: Expression[] }
  | { kind: "state"; channels: Slot[] };

function wholeTest({ of }: Dependences): (node: Expression) => boolean {
  const linearFormOf = linearFormFinder((node) => of(node) === Dependence.parameters);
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

export function stateReadout({ observables }: Network, { of }: Dependences): Readout {
  const slots = nodesOf(observables.map(({ value }) => value)).filter(
    (node): node is Slot => node.kind !== "apply" && of(node) === Dependence.path,
  );
  const distinct = new Map(slots.map((slot) => [`${slot.kind} ${slot.index}`, slot]));
  return { kind: "state", channels: [...distinct.values()] };
}

/** With several parameter sets, sums over the replicates have a common scale only if it is a literal. */
export function planReadout(network: Network, dependences: Dependences, rowCount: number): Readout {
  const factorsOf = factoriser(dependences.of);
  const isWhole = wholeTest(dependences);
  const [channels, scales]: Expression[][] = [[], []];
  for (const { value } of network.observables) {
    const factors = factorsOf(value);
    const onPath = factors.filter(({ node }) => dependences.of(node) === Dependence.path);
    const known = factors.filter((factor) => !onPath.includes(factor));
    const channel = quotient(onPath);
    const isCommon = rowCount === 1 || known.every(({ node }) => node.kind === "number");
    if (!isCommon || (onPath.length > 0 && !isWhole(channel))) {
      return stateReadout(network, dependences);
    }
    channels.push(channel);
    scales.push(quotient(known));
  }
  return { kind: "whole", channels, scales };
}

export function readoutCode(
  { channels }: Readout,
  vocabulary: ShaderContext,
  hasRealCounts: boolean,
): string {
  const writer = new FunctionWriter(vocabulary);
  const words = (channels.length > 0 ? channels : [literal(0)]).map((channel) => {
    if (channel.kind === "variable") return `bitcast<i32>(state.variables[${channel.index}])`;
    if (hasRealCounts && channel.kind === "species")
      return `bitcast<i32>(amountsNow()[${channel.index}])`;
    return writer.whole(channel)?.whole ?? `i32(${asCondition(writer.value(channel))})`;
  });
  return writer.finish(`channelsOf(state: Path) -> array<i32, ${words.length}>`, [
    `return array<i32, ${words.length}>(${words.join(", ")});`,
  ]);
}
