// C++ written out for one model: parameters are constants, and each count is a local double.
import { type Expression, memoised } from "../../src/model/expression.js";
import { featuresOf } from "../../src/model/analysis/features.js";
import { type Network, type Reaction, startingScope } from "../../src/model/network.js";
import type { Operator } from "../../src/model/operators.js";
import type { Prepared } from "../../src/model/preparation/prepare.js";

/** The direct method or, with `steps`, that many leaps. Nothing is recorded on the way. */
export interface BaselineWork {
  until: number;
  steps?: number;
}

export type Writer = (expression: Expression) => string;

const infixes: Partial<Record<Operator, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
};

function numeral(value: number): string {
  return `(${value.toExponential()})`;
}

export function writerOf(parameters: Float64Array, numeralOf = numeral): Writer {
  return memoised<string>((node, write) => {
    if (node.kind === "number") return numeralOf(node.value);
    if (node.kind === "parameter") return numeralOf(parameters[node.index]);
    if (node.kind === "species") return `x${node.index}`;
    const infix = node.kind === "apply" && infixes[node.operator];
    if (!infix) throw new Error("The baseline knows only + - * / of counts and parameters.");
    return `(${node.operands.map(write).join(` ${infix} `)})`;
  });
}

export function firing({ changes }: Reaction, times = "1"): string {
  return changes.map(({ species, amount }) => `x${species} += ${amount} * ${times};`).join(" ");
}

function directLoop({ reactions }: Network, write: Writer, until: number): string[] {
  const last = reactions.length - 1;
  return [
    "for (double time = 0;; steps++) {",
    ...reactions.map(
      ({ law }, at) => `const double c${at} = ${at > 0 ? `c${at - 1} + ` : ""}${write(law)};`,
    ),
    `time -= std::log(random.uniform()) / c${last};`,
    `if (!(time <= ${numeral(until)})) break;`,
    `const double pick = random.uniform() * c${last};`,
    ...reactions.map((reaction, at) => `if (pick < c${at}) { ${firing(reaction)} continue; }`),
    "}",
  ];
}

function tauLoop(network: Network, write: Writer, work: Required<BaselineWork>): string[] {
  const step = numeral(work.until / work.steps);
  return [
    `for (int leap = 0; leap < ${work.steps}; leap++, steps++) {`,
    ...network.reactions.map(
      ({ law }, at) => `const double n${at} = random.poisson(${write(law)} * ${step});`,
    ),
    ...network.reactions.map((reaction, at) => firing(reaction, `n${at}`)),
    ...network.species.map((_, at) => `x${at} = x${at} < 0 ? 0 : x${at};`),
    "}",
  ];
}

/** A program that takes the CPU seconds to run for, and reports on the first observable. */
export function baselineSource(
  { network, parameterSet }: Prepared,
  { until, steps }: BaselineWork,
): string {
  if (featuresOf(network).size > 0) throw new Error("The baseline runs plain reactions only.");
  const start = startingScope(network, parameterSet);
  const write = writerOf(start.parameter);
  return [
    '#include "runtime.hpp"',
    "int main(int, char** arguments) {",
    "return timePaths(std::atof(arguments[1]), [shared = Random(1)](Totals& totals) mutable {",
    // Local copies stay in registers.
    "Random random = shared;",
    "uint64_t steps = 0;",
    ...Array.from(start.species, (count, at) => `double x${at} = ${numeral(count)};`),
    ...(steps ? tauLoop(network, write, { until, steps }) : directLoop(network, write, until)),
    `totals.add(${write(network.observables[0].value)});`,
    "totals.steps += steps;",
    "shared = random;",
    "});",
    "}",
  ].join("\n");
}
