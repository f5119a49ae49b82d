// Error against time for every leaping method, at the final time only.
import { counted, rounded, roundedTo } from "../../src/results/layout.js";
import type { MethodDefinition } from "../../src/methods/definition.js";
import { catalogue } from "../../src/methods/index.js";
import { ManyleapError, type SimulateOptions } from "../../src/node/index.js";
import type { Case } from "../cases.js";
import type { Group, Line } from "../group.js";
import { pathsPerSecond, timeSimulate, type Timing } from "../timing.js";

interface Problem extends Case {
  /** Of the exact process. */
  mean: number;
  sd: number;
  /** The number of fixed steps, for explicit methods and for stiff ones. */
  stepCounts: { explicit: number; stiff: number };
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
    stepCounts: { explicit: 400, stiff: 400 },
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
    stepCounts: { explicit: 20_000, stiff: 40 },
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
    stepCounts: { explicit: 243, stiff: 243 },
  },
];

const SECONDS_PER_LINE = 0.4;

function settingFor(method: MethodDefinition, { stepCounts }: Problem): SimulateOptions {
  if ("epsilon" in method.options) return { epsilon: 0.03 };
  return { steps: method.family === "stiff leap" ? stepCounts.stiff : stepCounts.explicit };
}

function errorsOf({ mean, variance, paths }: Timing, exact: Problem): string {
  const noise = (100 * Math.sqrt(variance / paths)) / exact.mean;
  const meanError = `${roundedTo(100 * (mean / exact.mean - 1), 10 * noise)} ± ${rounded(noise, 1)}`;
  return `mean ${meanError}%, sd ${(100 * (Math.sqrt(variance) / exact.sd - 1)).toFixed(1)}%`;
}

function timeAtEnd(problem: Problem, options: SimulateOptions, seconds?: number): Promise<Timing> {
  return timeSimulate(problem, { times: [problem.until], ...options }, seconds);
}

async function errorLine(problem: Problem, options: SimulateOptions): Promise<Line> {
  const { method, steps, epsilon, backend } = options;
  const row = `${method}${epsilon ? `, ε ${epsilon}` : ""}, ${backend}`;
  const column = problem.name;
  const control = steps ? `${counted(steps, "step")}: ` : "";
  const line = { name: `${column}, ${row}`, unit: "µs a path" };
  try {
    const timing = await timeAtEnd(problem, options, SECONDS_PER_LINE);
    const [value, errors] = [1e6 / pathsPerSecond(timing), errorsOf(timing, problem)];
    const cell = { row, column, text: `${control}${rounded(value, 2)} µs, ${errors}` };
    return { ...line, value, detail: control + errors, traffic: timing.traffic, cell };
  } catch (error) {
    if (!(error instanceof ManyleapError)) throw error;
    const cell = { row, column, text: `${control}fails` };
    return { ...line, value: NaN, detail: control + error.message, cell };
  }
}

export const leaps: Group = {
  name: "leaps",
  needs: ["adapter"],
  async *lines() {
    for (const problem of problems) {
      if (!problem.target) continue;
      const { options, atLeast, within } = problem.target;
      const exact = await timeAtEnd(problem, { backend: "gpu" });
      const timing = await timeAtEnd(problem, { ...options, backend: "gpu" });
      const isClose = Math.abs(timing.mean / problem.mean - 1) <= within;
      const control = options.steps ? `, ${options.steps} steps` : "";
      yield {
        name: `${problem.name}, ${options.method}${control}, gpu`,
        value: isClose ? pathsPerSecond(timing) / pathsPerSecond(exact) : NaN,
        unit: "× direct",
        atLeast,
        detail: `${errorsOf(timing, problem)}; it counts only within ${100 * within}%`,
        traffic: timing.traffic,
      };
    }
  },
};

export const leapErrors: Group = {
  name: "leap-errors",
  async *lines({ backends }) {
    const methods = catalogue.filter(({ bias }) => ["leap", "diffusion"].includes(bias));
    for (const problem of problems) {
      yield await errorLine(problem, { method: "direct", backend: backends[0] });
      for (const method of methods) {
        const backend = backends.find((name) => name in method.support);
        const setting = settingFor(method, problem);
        yield await errorLine(problem, { ...setting, method: method.name, backend });
      }
    }
  },
};
