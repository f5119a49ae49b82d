// Finds the events and variables that no firing affects. They take the same course on every path of
// a parameter set, so their times and values can be worked out before any path is drawn.
import { isJumping } from "../model/analysis/switches/switching.js";
import { containing, type Expression } from "../model/expression.js";
import type { Network, Variable } from "../model/network.js";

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

/** A test of whether an expression reads a variable that has a rate rule. */
export function ruleTest(variables: readonly Variable[]): (node: Expression) => boolean {
  return containing((node) => node.kind === "variable" && !!variables[node.index]?.rate);
}

export function scheduleOf({ events, variables }: Network): Schedule {
  // A rule that switches on a rule's own value may slide along the threshold, and switch without end.
  const readsRule = ruleTest(variables);
  const jumps = containing((node) => isJumping(node) && readsRule(node));
  const isScheduled = variables.map(
    ({ isKept, isDrawn, rate }) => !isKept && !isDrawn && !(rate && jumps(rate)),
  );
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
    const indices = [
      ...found.map(({ target }) => target.index),
      ...variables.flatMap(({ rate }, at) => (rate && isScheduled[at] && isRandom(rate) ? at : [])),
    ];
    if (indices.length === 0) return { isTimed, isScheduled };
    for (const index of indices) isScheduled[index] = false;
  }
}
