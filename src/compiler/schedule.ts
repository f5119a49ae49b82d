// Finds the events and variables that no firing affects. They take the same course on every path of
// a parameter set, so their times and values can be worked out before any path is drawn.
import { containing, type Expression } from "../model/expression.js";
import type { Network } from "../model/network.js";

export interface Schedule {
  /** By event, whether it happens at the same times on every path. */
  isTimed: boolean[];
  /** By variable, whether it takes the same values on every path, as the time of the next dose does. */
  isScheduled: boolean[];
}

/** A test of whether an expression can differ between paths at the same time. */
export function randomnessTest(isScheduled: readonly boolean[]): (node: Expression) => boolean {
  return containing(
    (node) => node.kind === "species" || (node.kind === "variable" && !isScheduled[node.index]),
  );
}

export function scheduleOf({ events, variables }: Network): Schedule {
  const isScheduled = variables.map(({ isKept, rate }) => !isKept && !rate);
  // Each pass but the last finds more variables that are random.
  for (;;) {
    const isRandom = randomnessTest(isScheduled);
    const isTimed = events.map(
      ({ trigger, delay, priority }) => !delay && !priority && !isRandom(trigger),
    );
    const found = events.flatMap(({ assignments, rounding }, event) =>
      assignments.filter(({ target, value }, at) => {
        if (target.kind !== "variable" || !isScheduled[target.index]) return false;
        return (
          !isTimed[event] ||
          isRandom(value) ||
          rounding?.members.some(({ assignment }) => assignment === at)
        );
      }),
    );
    if (found.length === 0) return { isTimed, isScheduled };
    for (const { target } of found) isScheduled[target.index] = false;
  }
}
