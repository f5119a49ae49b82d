// The refusals of the WebAssembly backend. Those of the compiler are in src/compiler/float32/refusals.ts.
import type { CompiledModel } from "../../compiler/compiled-model.js";
import { ruleTest } from "../../compiler/schedule.js";
import { drawsOfEvent, operandsOfDraws } from "../../model/draws.js";
import { RefusalError } from "../../model/errors.js";

/** Every step computes every rate, so past this size the code is slow to compile and slow to run. */
const MOST_REACTIONS = 1500;

/** Something in the model that no kernel honours. */
export function notOnWasm(what: string): RefusalError {
  return new RefusalError(`WebAssembly cannot run ${what}. Use --backend cpu.`);
}

/** What no kernel can run, in words. Rate rules are solved once for all paths, and known only at the stops. */
export function obstacleInNetwork({ network, schedule }: CompiledModel): string | undefined {
  const { reactions, variables, events } = network;
  if (reactions.length > MOST_REACTIONS) return `over ${MOST_REACTIONS} reactions`;
  const random = variables.find(({ rate }, at) => rate && !schedule.isScheduled[at]);
  if (random) return `the rate rule for "${random.name}", which depends on the path`;
  const readsRule = ruleTest(variables);
  const reader = events.find(({ assignments, delay, priority, draws }, at) => {
    const formulas = [
      delay,
      priority,
      ...operandsOfDraws(drawsOfEvent({ draws })),
      ...assignments.flatMap(({ value, factor }) => [value, factor]),
    ];
    return !schedule.isTimed[at] && formulas.some((formula) => formula && readsRule(formula));
  });
  return reader && `event "${reader.name}", which reads a rate rule at a time of the path's own`;
}
