// Error against CPU time for every leaping method, at the final time only.
import { rounded } from "../../src/formats/results/layout.js";
import type { Method } from "../../src/methods/catalogue/entry.js";
import { catalogue } from "../../src/methods/catalogue/index.js";
import { ManyleapError, type SimulateOptions } from "../../src/node/index.js";
import type { Case } from "../cases.js";
import type { Context, Group, Line } from "../group.js";
import { pathsPerSecond, timeSimulate, type Timing } from "../timing.js";

interface Problem extends Case {
  /** Of the exact process. */
  mean: number;
  sd: number;
  /** The numbers of fixed steps to try, for explicit methods and for stiff ones. */
  stepCounts: { explicit: number[]; stiff: number[] };
  /** A method that must be this many times faster than `direct`, with its mean within this share. */
  target?: { options: SimulateOptions; atLeast: number; within: number };
}

const problems: Problem[] = [
  {
    // By the linear noise approximation, which is good to 1 in the mean at these counts.
    name: "non-stiff: decaying dimer",
    file: "test/models/auger2006-decaying-dimer.ant",
    until: 10,
    observe: "S2",
    mean: 13957.7,
    sd: 91.2,
    stepCounts: { explicit: [100, 400], stiff: [100, 400] },
    target: { options: { method: "adaptive-tau" }, atLeast: 25, within: 0.002 },
  },
  {
    // By the master equation.
    name: "stiff: genetic circuit",
    file: "test/models/yang2011-genetic-circuit.ant",
    until: 5,
    observe: "A",
    mean: 13.202,
    sd: 2.7,
    stepCounts: { explicit: [20_000], stiff: [10, 40] },
    target: { options: { method: "integral-tau", steps: 10 }, atLeast: 15, within: 0.01 },
  },
  {
    // Anderson and Higham (2012).
    name: "multiscale: gene",
    file: "examples/gene.ant",
    until: 1,
    observe: "D",
    mean: 3714.2,
    sd: 1110,
    stepCounts: { explicit: [27, 243], stiff: [27, 243] },
  },
];

const SECONDS_PER_LINE = 0.4;

function settingsFor(method: Method, { stepCounts }: Problem): SimulateOptions[] {
  if ("epsilon" in method.options) return [{ epsilon: 0.1 }, { epsilon: 0.03 }];
  const counts = method.family === "stiff leap" ? stepCounts.stiff : stepCounts.explicit;
  return counts.map((steps) => ({ steps }));
}

function errorsOf({ mean, variance, paths }: Timing, exact: Problem): string {
  const percent = (share: number): string => `${rounded(100 * share, 2)}%`;
  const noise = percent(Math.sqrt(variance / paths) / exact.mean);
  const sdError = percent(Math.sqrt(variance) / exact.sd - 1);
  return `mean off by ${percent(mean / exact.mean - 1)} ± ${noise}, sd by ${sdError}`;
}

async function lineFor(problem: Problem, options: SimulateOptions): Promise<Line> {
  const { method, steps, epsilon, backend } = options;
  const control = steps ? `, ${steps} steps` : epsilon ? `, ε ${epsilon}` : "";
  const line = { name: `  ${method}${control}, ${backend}`, unit: "CPU µs a path" };
  try {
    const timing = await timeSimulate(problem, atEnd(problem, options), SECONDS_PER_LINE);
    return { ...line, value: 1e6 / pathsPerSecond(timing), detail: errorsOf(timing, problem) };
  } catch (error) {
    if (error instanceof ManyleapError) return { ...line, value: NaN, detail: error.message };
    throw error;
  }
}

function atEnd({ until }: Problem, options: SimulateOptions): SimulateOptions {
  return { times: [until], ...options };
}

async function* linesFor(problem: Problem, { backends: [backend] }: Context): AsyncIterable<Line> {
  const exact = await timeSimulate(problem, atEnd(problem, { backend }));
  const value = 1e6 / pathsPerSecond(exact);
  const detail = errorsOf(exact, problem);
  yield { name: `${problem.name}, direct`, value, unit: "CPU µs a path", detail };
  if (problem.target && backend === "gpu") {
    const { options, atLeast, within } = problem.target;
    const timing = await timeSimulate(problem, atEnd(problem, { ...options, backend }));
    const isClose = Math.abs(timing.mean / problem.mean - 1) <= within;
    yield {
      name: `  ${options.method} against direct`,
      value: isClose ? pathsPerSecond(timing) / pathsPerSecond(exact) : NaN,
      unit: "× as fast",
      atLeast,
      detail: `${errorsOf(timing, problem)}; it counts only within ${100 * within}%`,
    };
  }
}

export const leaps: Group = {
  name: "leaps",
  async *lines(context) {
    for (const problem of problems.filter(({ target }) => target))
      yield* linesFor(problem, context);
  },
};

export const leapErrors: Group = {
  name: "leap-errors",
  async *lines(context) {
    const methods = catalogue.filter(({ bias }) => ["leap", "diffusion"].includes(bias));
    for (const problem of problems) {
      yield* linesFor({ ...problem, target: undefined }, context);
      for (const method of methods) {
        const backend = context.backends.find((name) => name in method.support);
        for (const settings of settingsFor(method, problem)) {
          yield await lineFor(problem, { ...settings, method: method.name, backend });
        }
      }
    }
  },
};
