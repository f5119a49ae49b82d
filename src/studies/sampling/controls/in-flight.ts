// The delayed firings that are under way on each pilot path. The state does not show them, but they decide
// a part of the future, and a fit that did not know of them would take that part for noise.
import { evaluator } from "../../../model/expression.js";
import { startingScope } from "../../../model/network.js";
import type { PilotPaths } from "./pilot-paths.js";

/** The firings of one reaction are told apart by this many ages. */
export const AGE_GROUPS = 6;

export class InFlight {
  /** For each delayed reaction: its delay, and by edge the firings that have begun on each path. */
  private readonly delayed: { delay: number; begun: Float64Array[] }[];

  constructor(private readonly pilot: PilotPaths) {
    const { network, parameterSets } = pilot.job;
    const evaluate = evaluator(startingScope(network, parameterSets));
    this.delayed = network.reactions.flatMap(({ delay }, reaction) =>
      delay ? { delay: evaluate(delay.duration), begun: pilot.firingsUpToEdges(reaction) } : [],
    );
  }

  /** For each delayed reaction and age, a column. The oldest is a single panel, in which some have ended. */
  columnsAt(edge: number): Float64Array[] {
    const { edges } = this.pilot;
    return this.delayed.flatMap(({ delay, begun }) => {
      const oldest = Math.max(
        0,
        edges.findLastIndex((time) => time <= edges[edge] - delay),
      );
      const cuts = Array.from({ length: AGE_GROUPS }, (_, group) =>
        Math.round(oldest + 1 + ((edge - oldest - 1) * group) / (AGE_GROUPS - 1)),
      );
      const ends = [...new Set([oldest, ...cuts])].filter((end) => end >= oldest && end <= edge);
      return ends
        .slice(1)
        .map((end, at) => begun[end].map((count, path) => count - begun[ends[at]][path]));
    });
  }
}
