import { type Expression, memoised } from "../model/expression.js";
import type { Network, NetworkEvent } from "../model/network.js";

/** What a value depends on. The host works out, in f64, whatever does not depend on the path. */
export const Dependence = { parameters: 0, time: 1, path: 2 } as const;
export type Dependence = (typeof Dependence)[keyof typeof Dependence];

export interface Dependences {
  of: (node: Expression) => Dependence;
  /** Whether the variable runs the same course on every path, as a time of the next dose does. */
  isScheduled: (variable: number) => boolean;
  /** Whether the event happens at the same times on every path. */
  isTimed: (event: NetworkEvent) => boolean;
}

function dependenceGiven(random: ReadonlySet<number>): (node: Expression) => Dependence {
  return memoised<Dependence>((node, recur) => {
    if (node.kind === "apply") {
      return node.operands.map(recur).reduce((a, b) => (a > b ? a : b), Dependence.parameters);
    }
    if (node.kind === "number" || node.kind === "parameter") return Dependence.parameters;
    if (node.kind === "time") return Dependence.time;
    return node.kind === "species" || random.has(node.index) ? Dependence.path : Dependence.time;
  });
}

export function dependencesOf({ events, variables }: Network): Dependences {
  const random = new Set(variables.flatMap(({ isKept }, index) => (isKept ? [index] : [])));
  for (;;) {
    const known = random.size;
    const of = dependenceGiven(random);
    const isTimed = (event: NetworkEvent): boolean => of(event.trigger) < Dependence.path;
    for (const event of events) {
      const rounded = event.rounding?.members.map(({ assignment }) => assignment) ?? [];
      event.assignments.forEach(({ target, value }, at) => {
        const isRandom = !isTimed(event) || of(value) === Dependence.path || rounded.includes(at);
        if (target.kind === "variable" && isRandom) random.add(target.index);
      });
    }
    if (random.size === known) return { of, isTimed, isScheduled: (index) => !random.has(index) };
  }
}
