import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadModel, type ObservableCourse, simulate } from "../../src/node/index.js";
import { type SbmlCase, sbmlCases } from "../sbml-cases.js";
import { backends, type Draw, drawsOf, type Suite, type Verdict } from "../suite.js";

const PATHS = 10_000;
const MOST_Z = 3;
const MOST_Y = 5;

/** Observes the case's variables, or a power of each. */
type Run = (draw: Draw, power?: number) => Promise<ObservableCourse[]>;

/** The standard error of Y at each variable and time. */
type Errors = (column: number, at: number) => number;

/** The suite's statistics that lie outside their ranges, by the name of their point. */
async function outliers(
  run: Run,
  sbmlCase: SbmlCase,
  draw: Draw,
  errorOfY: Errors = () => 1,
): Promise<Map<string, number>> {
  const { times, columns } = sbmlCase.expected();
  const found = new Map<string, number>();
  for (const [column, { mean, sd }] of (await run(draw)).entries()) {
    const name = sbmlCase.variables[column];
    const [means, sds] = ["mean", "sd"].map((kind) => columns.get(`${name}-${kind}`) ?? []);
    times.forEach((time, at) => {
      const gap = (mean[at] ?? NaN) - means[at];
      if (sds[at] === 0 && gap === 0 && sd[at] === 0) return;
      const z = (Math.sqrt(draw.paths) * gap) / sds[at];
      const y = Math.sqrt(draw.paths / 2) * (((sd[at] ?? NaN) / sds[at]) ** 2 - 1);
      if (!(Math.abs(z) < MOST_Z)) found.set(`Z of ${name} at ${time}`, z);
      if (!(Math.abs(y) < MOST_Y * errorOfY(column, at))) found.set(`Y of ${name} at ${time}`, y);
    });
  }
  return found;
}

/**
 * Y has an error of 1 for normal counts, and of sqrt((kurtosis - 1) / 2) for any. That matters for
 * nearly extinct counts, whose sd exceeds their mean.
 */
async function errorsOfY(run: Run, draw: Draw): Promise<Errors> {
  const powers = await Promise.all([1, 2, 3, 4].map((power) => run(draw, power)));
  return (column, at) => {
    const [mean, second, third, fourth] = powers.map((each) => each[column].mean[at] ?? NaN);
    const variance = second - mean ** 2;
    if (!(variance > mean ** 2)) return 1;
    const central = fourth - 4 * mean * third + 6 * mean ** 2 * second - 3 * mean ** 4;
    return Math.max(1, Math.sqrt((central / variance ** 2 - 1) / 2));
  };
}

/** A correct simulator misses a few points by chance. A fault misses the same point again. */
async function missesOf(run: Run, sbmlCase: SbmlCase): Promise<string[]> {
  const [first, second] = drawsOf(PATHS);
  const suspects = await outliers(run, sbmlCase, first);
  if (suspects.size === 0) return [];
  const suspectsY = [...suspects.keys()].some((point) => point.startsWith("Y"));
  const errors = suspectsY ? await errorsOfY(run, first) : undefined;
  return [...(await outliers(run, sbmlCase, second, errors))]
    .filter(([point]) => suspects.has(point))
    .map(([point, statistic]) => `${point} is ${statistic.toFixed(1)}`);
}

/** Another level's file that gives the same paths as the newest needs no statistics of its own. */
async function judge(sbmlCase: SbmlCase, backend: (typeof backends)[number]): Promise<Verdict> {
  const { models, grid, observeIn } = sbmlCase;
  const [newest, ...others] = models.map((file): Run => async (draw, power) => {
    const model = await loadModel(file);
    const observe = observeIn(model).map((name) => (power ? `${name}^${power}` : name));
    return (await simulate(model, { ...grid, ...draw, observe, backend })).observables;
  });
  const misses = await missesOf(newest, sbmlCase);
  const few = { paths: 64, seed: 1 };
  for (const other of others) {
    if (isDeepStrictEqual(await other(few), await newest(few))) continue;
    misses.push(...(await missesOf(other, sbmlCase)));
  }
  return { misses };
}

/** The discrete stochastic models test suite (Evans, Gillespie and Wilkinson 2008). */
export const sbmlStochastic: Suite = {
  name: "sbml-stochastic",
  cases: (publicFolder) =>
    sbmlCases(join(publicFolder, "sbml-stochastic")).flatMap((sbmlCase) =>
      backends.map((backend) => ({
        name: `${sbmlCase.name} on ${backend}`,
        run: () => judge(sbmlCase, backend),
      })),
    ),
};
