// The time that an event takes, once the model has been made ready.
import { type Model, simulate, type SimulateOptions } from "../src/node/index.js";
import { timed, type Timed } from "./clock.js";
import type { Line } from "./group.js";

export interface EventCost extends Pick<Line, "traffic"> {
  nanoseconds: number;
  /** For each path. */
  events: number;
  /** The method and backend that ran. */
  runner: string;
}

const MOST_TRIALS = 12;

export const nanosecondsOf = (costs: readonly EventCost[]): number[] =>
  costs.map(({ nanoseconds }) => nanoseconds);

/**
 * Finds how many paths take `seconds`, which also warms the engine up. Gives the cost in the last such
 * run, and a way to measure it again. A run to almost no time is taken off each.
 */
export async function calibrated(
  model: Model,
  options: SimulateOptions,
  seconds: number,
): Promise<{ cost: EventCost; measure: () => Promise<EventCost> }> {
  const timedWith = (more: SimulateOptions): Promise<Timed<Awaited<ReturnType<typeof simulate>>>> =>
    timed(() => simulate(model, { seed: 1, points: 2, threads: 1, ...options, ...more }));
  let paths = options.paths ?? 1;
  const measure = async (): Promise<EventCost> => {
    const { result, seconds: all, traffic } = await timedWith({ paths });
    const setUp = await timedWith({ paths: 1, until: 1e-12, backend: "cpu" });
    const { steps, method, engine } = result.run;
    const nanoseconds = (1e9 * (all - setUp.seconds)) / steps;
    return { nanoseconds, events: steps / paths, runner: `${method} on ${engine}`, traffic };
  };
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const cost = await measure();
    const spent = (cost.nanoseconds * cost.events * paths) / 1e9;
    if (trial > 0 && spent >= seconds) return { cost, measure };
    paths *= 2 ** Math.max(0, Math.min(4, Math.ceil(Math.log2(seconds / Math.max(spent, 0.01)))));
  }
  throw new Error("The model is too quick to time.");
}
