import { join } from "node:path";
import { loadModel, simulate } from "../../src/node/index.js";
import { type SbmlCase, sbmlCases } from "../sbml-cases.js";
import { backends, type Draw, drawsOf, type Suite, type Verdict } from "../suite.js";

const PATHS = 10_000;

type Backend = (typeof backends)[number];

/** A Cauchy distribution has no mean, and this case gives its median in that column. */
const OF_MEDIAN = "00049";

/** The upper end of a range that is written as `(-3, 3)`. */
const limitOf = (range: string): number => Number(/([\d.]+)\s*\)/.exec(range)?.[1]);

/** The suite's statistics that lie outside the case's ranges, by the name of their point. */
async function outliers(
  sbmlCase: SbmlCase,
  backend: Backend,
  draw: Draw,
): Promise<Map<string, number>> {
  const { name, models, grid, setting } = sbmlCase;
  const { times, columns } = sbmlCase.expected();
  // The output is X, or for a log-normal distribution ln(X), which has no value before the first draw.
  const output = setting("output").split("-mean")[0];
  const [means, sds] = ["mean", "sd"].map((kind) => columns.get(`${output}-${kind}`));
  if (!means) throw new Error(`The results have no column for "${output}".`);
  const formula = name === OF_MEDIAN ? `${output} < ${means[1]}` : output;
  const options = {
    ...grid,
    ...draw,
    backend,
    observe: [formula.replace(/^ln\((\w+)\)$/, "ln($1 + (time == 0))")],
  };
  const [{ mean, sd }] = (await simulate(await loadModel(models[0]), options)).observables;

  const found = new Map<string, number>();
  times.forEach((time, at) => {
    const [own, ownSd] = [mean[at] ?? NaN, sd[at] ?? NaN];
    // Half of the paths lie below a median.
    const [expected, sigma] =
      name === OF_MEDIAN ? [time > 0 ? 0.5 : 1, time > 0 ? 0.5 : 0] : [means[at], sds?.[at]];
    if (ownSd === 0 && own === expected && !sigma) return;
    const z = (Math.sqrt(draw.paths) * (own - expected)) / (sigma ?? ownSd);
    if (!(Math.abs(z) < limitOf(setting("meanRange")))) found.set(`Z at ${time}`, z);
    if (sigma === undefined) return;
    const y = Math.sqrt(draw.paths / 2) * ((ownSd / sigma) ** 2 - 1);
    if (!(Math.abs(y) < limitOf(setting("sdRange")))) found.set(`Y at ${time}`, y);
  });
  return found;
}

/** A correct simulator misses a few points by chance. A fault misses the same point again. */
async function judge(sbmlCase: SbmlCase, backend: Backend): Promise<Verdict> {
  const [first, second] = drawsOf(PATHS);
  const suspects = await outliers(sbmlCase, backend, first);
  if (suspects.size === 0) return {};
  const misses = [...(await outliers(sbmlCase, backend, second))]
    .filter(([point]) => suspects.has(point))
    .map(([point, statistic]) => `${point} is ${statistic.toFixed(1)}`);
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
