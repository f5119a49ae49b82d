// `estimate` with default options against plain exact paths on the fastest backend, as whole commands.
import { rounded } from "../../src/results/layout.js";
import type { EstimateResult } from "../../src/results/types.js";
import { currentClock } from "../clock.js";
import { builtCommand, timedCommand } from "../command.js";
import type { Context, Group, Line } from "../group.js";
import { median } from "../rounds.js";

interface Question {
  name: string;
  file: string;
  until: number;
  observe: string;
  atLeast?: number;
}

function everyday(name: string, observe: string, until: number, atLeast?: number): Question {
  return { name, file: `bench/models/${name}.ant`, until, observe, atLeast };
}

const schlogl = {
  name: "Schlögl",
  file: "test/models/cao2006-schlogl.ant",
  until: 4,
  observe: "X",
};
const toggleFile = "test/models/rathinam2010-toggle-switch.ant";

const targeted: Question[] = [
  everyday("enzyme", "P", 60, 100),
  everyday("bursting", "P", 20, 100),
  { ...schlogl, atLeast: 100 },
  { name: "toggle switch", file: toggleFile, until: 10, observe: "U", atLeast: 100 },
  everyday("autoregulation", "P", 20, 80),
  everyday("predator-prey", "X", 15, 80),
  everyday("mapk", "Kpp", 1000, 40),
  everyday("outbreak", "I", 25, 15),
  everyday("sirs-seasonal", "I", 100, 15),
  everyday("dosing", "C", 120, 15),
];

const oscillator = { name: "oscillator", file: "examples/oscillator.ant", until: 30, observe: "R" };

/** The tolerance is that for which plain paths would take this long. */
const PLAIN_SECONDS = 1000;
/** The cost of a plain path is timed on about this many steps. */
const TIMED_STEPS = 3e8;
const FEW_PATHS = 64;
const SEEDS = [1, 2, 3];
const MOST_SECONDS = 900;

interface Timed {
  seconds: number;
  result: EstimateResult;
}

function timed({ file, until, observe }: Question, options: object): Timed {
  const given = Object.entries({ until, observe, seed: 1, ...options });
  const flags = given.flatMap(([name, value]) => [`--${name}`, String(value)]);
  const run = timedCommand([builtCommand(), "estimate", file, ...flags, "--json"], MOST_SECONDS);
  if (!run) throw new Error(`estimate ${file} ${flags.join(" ")} failed.`);
  return { seconds: run[currentClock()], result: JSON.parse(run.output) as EstimateResult };
}

interface PlainPaths {
  backend: string;
  /** Of one path, without the start of the command. */
  seconds: number;
  variance: number;
}

function plainPathsOn(backend: string, question: Question): PlainPaths {
  const plain = (paths: number): Timed =>
    timed(question, { estimator: "monte-carlo", backend, paths });
  // The first run fills the driver's cache of shaders.
  const paths = Math.ceil(TIMED_STEPS / (100 + plain(FEW_PATHS).result.run.steps / FEW_PATHS));
  const [few, many] = [plain(FEW_PATHS), plain(FEW_PATHS + paths)];
  const variance = Number(many.result.estimates[0].standardError) ** 2 * many.result.run.paths;
  return { backend, seconds: (many.seconds - few.seconds) / paths, variance };
}

function fastestPlainPaths(question: Question, { has }: Context): PlainPaths {
  const backends = ["wasm", ...(has.adapter ? ["gpu"] : [])];
  const timings = backends.map((backend) => plainPathsOn(backend, question));
  return timings.sort((one, other) => one.seconds - other.seconds)[0];
}

function toleranceFor({ seconds, variance }: PlainPaths, total: number): number {
  return Number((1.96 * Math.sqrt((variance * seconds) / total)).toPrecision(4));
}

function estimatorsOf(runs: readonly Timed[]): string {
  return [...new Set(runs.map(({ result }) => result.estimator))].join(" or ");
}

function gainLine(question: Question, context: Context): Line & { misjudged: number } {
  const plain = fastestPlainPaths(question, context);
  const tolerance = toleranceFor(plain, PLAIN_SECONDS);
  const runs = SEEDS.map((seed) => timed(question, { tolerance, seed }));
  if (runs.some(({ result }) => !result.converged)) throw new Error(`${question.name} fell short.`);
  const seconds = median(runs.map((run) => run.seconds));
  const reported = median(runs.map(({ result }) => Number(result.gain)));
  const value = PLAIN_SECONDS / seconds;
  return {
    name: `${question.name}, ${question.observe}(${question.until}) to ± ${rounded(tolerance, 2)}`,
    value,
    unit: "× plain paths",
    atLeast: question.atLeast,
    detail:
      `${estimatorsOf(runs)} in ${rounded(seconds, 3)} s; it reports ${rounded(reported, 3)}; ` +
      `plain paths on ${plain.backend}`,
    misjudged: Math.max(reported / value, value / reported),
  };
}

export const gains: Group = {
  name: "gains",
  async *lines(context) {
    const lines: ReturnType<typeof gainLine>[] = [];
    for (const question of targeted) {
      lines.push(gainLine(question, context));
      yield lines[lines.length - 1];
    }
    const values = lines.map(({ value }) => value);
    const [least, most] = [Math.min(...values), Math.max(...values)].map((each) =>
      rounded(each, 3),
    );
    yield {
      name: "geometric mean",
      value: values.reduce((product, value) => product * value ** (1 / values.length), 1),
      unit: "× plain paths",
      detail: `from ${least} to ${most}`,
    };
    const [worst] = lines.toSorted((one, other) => other.misjudged - one.misjudged);
    yield {
      name: "the reported gain, at worst",
      value: worst.misjudged,
      unit: "× off",
      atMost: 1.5,
      detail: worst.name,
    };
  },
};

/** Where pilots find little, or have little time to repay themselves. Plain paths take about these seconds. */
const unpromising: [Question, number[]][] = [
  [oscillator, [0.3, 3]],
  [everyday("outbreak", "S", 60), [0.3, 3]],
  [everyday("predator-prey", "X > 60", 15), [0.3, 1.5]],
  [everyday("mapk", "Kpp", 1000), [0.1, 1.5]],
];

export const pilotCosts: Group = {
  name: "pilot-costs",
  async *lines(context) {
    for (const [question, lengths] of unpromising) {
      const { backend, ...plain } = fastestPlainPaths(question, context);
      for (const length of lengths) {
        const tolerance = toleranceFor({ backend, ...plain }, length);
        // A short run may be quickest on a backend that starts sooner.
        const backends = [...new Set([backend, "wasm"])];
        const rounds = SEEDS.map((seed) => {
          const goal = { tolerance, seed };
          const rivals = backends.map((backend) => ({
            ...goal,
            estimator: "monte-carlo",
            backend,
          }));
          const fastest = Math.min(...rivals.map((each) => timed(question, each).seconds));
          return { ...timed(question, goal), fastest };
        });
        const seconds = median(rounds.map((round) => round.seconds));
        yield {
          name: `${question.name}, ${question.observe} at ${question.until}, to ± ${rounded(tolerance, 2)}`,
          value: median(rounds.map((round) => round.fastest / round.seconds)),
          unit: "× plain paths",
          atLeast: 0.8,
          detail: `${estimatorsOf(rounds)} in ${rounded(seconds, 3)} s`,
        };
      }
    }
  },
};
