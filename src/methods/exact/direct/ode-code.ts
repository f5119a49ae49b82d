// The unrolled loop's step of the ODE part, from one candidate to the next: the 3(2) pair of Bogacki
// and Shampine (1989), within the box of an `Enclosure`.
import { Trait } from "../../../compiler/compiled-model.js";
import { nodesOf } from "../../../model/expression.js";
import { DEFAULT_TOLERANCES } from "../../../numerics/ode/system.js";
import type { Program } from "../../../compiler/float64/program.js";
import { Outcome, Port } from "./loop-port.js";
import { exit, type NetworkCode } from "./network-code.js";

/** A step computes each node of the equations about six times. */
const MOST_FLUX_NODES = 200;

const STAGES = [
  { node: 0, weights: [] },
  { node: 1 / 2, weights: [1 / 2] },
  { node: 3 / 4, weights: [0, 3 / 4] },
  { node: 1, weights: [2 / 9, 1 / 3, 4 / 9] },
];
const ERROR = [-5 / 72, 1 / 12, 1 / 9, -1 / 8];

/** Whether firings change the differential equations, and nothing else that would end a window. */
export function canStepOdePart({ traits, dynamics }: Program): boolean {
  const steering = traits.filter((own) => own & Trait.steers);
  return (
    steering.length > 0 &&
    !steering.some((own) => own & Trait.unsettles) &&
    nodesOf(dynamics.fluxes.map(({ rate }) => rate)).length <= MOST_FLUX_NODES
  );
}

/**
 * Moves the values on by `length`, which is at most `step`. They stay in the box if they would at
 * the least and at the greatest slopes that it holds. That test must not depend on `length`, which
 * tells of the next candidate.
 */
export function printOdeStep(code: NetworkCode): string {
  const { dynamics, layout, model } = code.program;
  const rates = dynamics.fluxes.map(({ rate }) => rate);
  const places = dynamics.fluxes.map(({ changes }) => layout.placeOfSlot(changes[0].target));
  for (const place of places) code.written.add(place);
  const each = (print: (at: number, value: string) => string, separator = " "): string =>
    places.map((place, at) => print(at, `v${place}`)).join(separator);
  const change = (weights: number[], at: number): string => {
    const terms = weights.flatMap((weight, stage) => (weight ? `${weight} * k${stage}_${at}` : []));
    return `length * (${terms.join(" + ")})`;
  };
  const stages = STAGES.map(({ node, weights }, stage) => {
    const nameAt = (place: number): string | undefined =>
      places.includes(place) ? `y${stage}_${places.indexOf(place)}` : undefined;
    const time = `start + (elapsed + ${node} * length)`;
    return `${each((at, value) => `const y${stage}_${at} = ${value}${stage > 0 ? ` + ${change(weights, at)}` : ""};`)}
      ${each((at) => `let k${stage}_${at} = 0;`)}
      ${code.compute(rates, (at) => `k${stage}_${at}`, { time, nameAt })}`;
  });
  const last = `y${STAGES.length - 1}_`;
  const staysInBox = each(
    (at, value) =>
      `${value} + step * e${2 * at} >= box[${2 * at}] && ${value} + step * e${2 * at + 1} <= box[${2 * at + 1}]`,
    " && ",
  );
  const isAccurate = each(
    (at) =>
      `Math.abs(${change(ERROR, at)}) <= ${DEFAULT_TOLERANCES.relativeTolerance} * Math.abs(${last}${at})`,
    " && ",
  );
  return `${each((at) => `let e${2 * at} = 0, e${2 * at + 1} = 0;`)}
    ${code.compute(model.bounds.fluxes.flat(), (at) => `e${at}`)}
    if (!(${staysInBox})) ${exit(Outcome.leavingBox)}
    ${stages.join("\n")}
    if (!(${isAccurate})) { port[${Port.missed}] = length; ${exit(Outcome.missedStep)} }
    ${each((at, value) => `${value} = ${last}${at};`)}`;
}
