import { join } from "node:path";
import {
  loadModel,
  type Model,
  type ObservableCourse,
  paths,
  simulate,
} from "../../src/node/index.js";
import { type SbmlCase, sbmlCases } from "../sbml-cases.js";
import { backends, type Draw, drawsOf, type Suite, type Verdict } from "../suite.js";

const PATHS = 10_000;

type Backend = (typeof backends)[number];

/** A Cauchy distribution has no mean, and this case gives its median in that column. */
const OF_MEDIAN = "00049";

/** The upper end of a range that is written as `(-3, 3)`. */
const limitOf = (range: string): number => Number(/([\d.]+)\s*\)/.exec(range)?.[1]);

/**
 * Each interval draws afresh from the same distribution. JavaScript and WebAssembly carry out every
 * event on the host, at many times the cost on WebGPU, so they take only the first outputs.
 */
const OUTPUTS_ON_HOST = 11;

interface Outlier {
  /** Such as "Z at 3". */
  point: string;
  output: number;
  statistic: number;
}

/**
 * The moments of the logarithm of the one observable, which the results give as 0 before its first
 * draw. WebGPU would decline to take it, since a logarithm near 0 has few digits in 32 bits.
 */
async function logCourse(
  model: Model,
  options: Draw & { backend: Backend; times: number[]; observe: string[] },
): Promise<Pick<ObservableCourse, "mean" | "sd">> {
  const [sums, squares] = [0, 1].map(() => options.times.map(() => 0));
  for await (const { observables } of paths(model, options)) {
    observables[0].values.forEach((value, at) => {
      const log = options.times[at] > 0 ? Math.log(value) : value;
      sums[at] += log;
      squares[at] += log * log;
    });
  }
  const mean = sums.map((sum) => sum / options.paths);
  return {
    mean,
    sd: mean.map((own, at) => Math.sqrt((squares[at] - own * sums[at]) / (options.paths - 1))),
  };
}

/** The suite's statistics that lie outside the case's ranges, at the first `outputs` times. */
async function outliers(
  { name, models, setting, expected }: SbmlCase,
  run: Draw & { backend: Backend },
  outputs: number,
): Promise<Outlier[]> {
  const { times: allTimes, columns } = expected();
  const times = allTimes.slice(0, outputs);
  const [column] = setting("output").split("-mean");
  const [means, sds] = ["mean", "sd"].map((kind) => columns.get(`${column}-${kind}`));
  if (!means) throw new Error(`The results have no column for "${column}".`);
  const isMedian = name === OF_MEDIAN;
  const model = await loadModel(models[0]);
  const logged = /^ln\((\w+)\)$/.exec(column)?.[1];
  const observe = [isMedian ? `${column} < ${means[1]}` : (logged ?? column)];
  const options = { ...run, times, observe };
  const course = logged
    ? await logCourse(model, options)
    : (await simulate(model, options)).observables[0];

  return times.flatMap((time, output) => {
    const [mean, sd] = [course.mean[output] ?? NaN, course.sd[output] ?? NaN];
    // Half of the paths lie below a median.
    const wanted = isMedian ? (time > 0 ? 0.5 : 1) : means[output];
    const sigma = sds?.[output];
    if (sd === 0 && mean === wanted && !sigma) return [];
    const z = (Math.sqrt(run.paths) * (mean - wanted)) / (sigma ?? sd);
    const y = sigma === undefined ? 0 : Math.sqrt(run.paths / 2) * ((sd / sigma) ** 2 - 1);
    return [
      { point: `Z at ${time}`, output, statistic: z, most: limitOf(setting("meanRange")) },
      { point: `Y at ${time}`, output, statistic: y, most: limitOf(setting("sdRange")) },
    ].filter(({ statistic, most }) => !(Math.abs(statistic) < most));
  });
}

/** A correct simulator misses a few points by chance. A fault misses the same point again. */
async function judge(sbmlCase: SbmlCase, backend: Backend): Promise<Verdict> {
  const [first, second] = drawsOf(PATHS);
  const outputs = backend === "gpu" ? Infinity : OUTPUTS_ON_HOST;
  const suspects = await outliers(sbmlCase, { ...first, backend }, outputs);
  if (suspects.length === 0) return {};
  const reach = Math.max(2, ...suspects.map(({ output }) => output + 1));
  const misses = (await outliers(sbmlCase, { ...second, backend }, reach))
    .filter(({ point }) => suspects.some((suspect) => suspect.point === point))
    .map(({ point, statistic }) => `${point} is ${statistic.toFixed(1)}`);
  return { misses };
}

/** The stochastic cases of the SBML Test Suite in which an event draws from a distribution. */
export const sbmlDistrib: Suite = {
  name: "sbml-distrib",
  cases: (publicFolder) =>
    sbmlCases(join(publicFolder, "sbml-distrib")).flatMap((sbmlCase) =>
      backends.map((backend) => ({
        name: `${sbmlCase.name} on ${backend}`,
        run: () => judge(sbmlCase, backend),
      })),
    ),
};
