import type { Job } from "../contract.js";
import { RefusalError } from "../../model/errors.js";
import type { ProgramFeature, JavaScriptMethod } from "./method.js";
import { type Program, programOf } from "./compile/program.js";

/** Each names the first thing of its kind in a model, if there is one. */
const finders: Record<ProgramFeature, (program: Program) => string | undefined> = {
  delays: ({ network }) => {
    const reaction = network.reactions.find(({ delay }) => delay);
    return reaction && `the delay of reaction "${reaction.name}"`;
  },
  "rate-rules": ({ network }) => {
    const variable = network.variables.find(({ rate }) => rate);
    return variable && `the rate rule for "${variable.name}"`;
  },
  "varying-rates": ({ network, varying }) =>
    varying.map((at) => `reaction "${network.reactions[at].name}", whose rate varies with time`)[0],
  "state-timing": (program) => {
    const event = program.network.events.find(({ trigger, delay }) =>
      program.readsOwnState(delay ? [trigger, delay] : [trigger]),
    );
    if (event) return `event "${event.name}", whose timing depends on the state`;
    return program.switchesReadState ? "a condition that mixes time with the state" : undefined;
  },
};

/** The job's compiled network; a RefusalError if its method cannot honour it. */
export function acceptedProgram({ network, kernel }: Job, method: JavaScriptMethod): Program {
  const { regime = "jumps", refuses, remedy = "--method direct" } = method;
  const program = programOf(network, regime);
  for (const feature of refuses) {
    const found = finders[feature](program);
    if (found === undefined) continue;
    throw new RefusalError(`"${kernel.name}" cannot honour ${found}. Use ${remedy}.`);
  }
  return program;
}
