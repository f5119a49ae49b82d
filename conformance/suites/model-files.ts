// Models as people have them, for which no reference result exists.
import { basename, join } from "node:path";
import type { SimulateOptions, SimulateResult } from "../../src/index.js";
import { loadModel, ModelError, simulate } from "../../src/node/index.js";
import { filesIn, linesOf } from "../public-files.js";
import { backends, type Case, type Draw, drawsOf, type Suite } from "../suite.js";
import { courseMisses } from "../time-course.js";

const ODE_HORIZON = 100;
const PATHS = 1000;
/** Models differ in their unit of time, so a path is run for about this many steps. */
const STEPS = 2000;
const LONGEST_HORIZON = 1e5;
/** Molecules in a unit, for a model that counts in items but starts from fractions of one. */
const POPULATION = 1e6;
const MOST_STANDARD_ERRORS = 4;

function odeCase(file: string): Case {
  return {
    name: `${basename(file)} by ode`,
    async run() {
      const model = await loadModel(file);
      try {
        const { observables } = await simulate(model, { method: "ode", until: ODE_HORIZON });
        const undefinedOnes = observables.filter(({ mean }) => mean.includes(null));
        return { misses: undefinedOnes.map(({ name }) => `${name} is undefined`) };
      } catch (error) {
        const isUnset = error instanceof ModelError && error.message.includes("never set");
        if (!isUnset) throw error;
        return { note: error.message.split("\n")[0].replace(/^.*?: /, "") };
      }
    },
  };
}

type Run = (options: SimulateOptions) => Promise<SimulateResult>;

async function horizonOf(runWith: Run): Promise<number> {
  for (let until = 1e-6; until < LONGEST_HORIZON; until *= 2) {
    const { run } = await runWith({ until, points: 2, paths: 4, seed: 1, backend: "cpu" });
    if (run.steps / run.paths > STEPS / 2) return until;
  }
  return LONGEST_HORIZON;
}

/** The points at which a 32-bit backend's mean lies too many standard errors from the CPU's. */
async function disagreements(run: Run, until: number, draw: Draw): Promise<string[]> {
  const [cpu, ...others] = await Promise.all(
    backends.map((backend) => run({ ...draw, until, points: 3, backend })),
  );
  const pairs = others.flatMap(({ observables }) =>
    observables.map((other, column) => [cpu.observables[column], other]),
  );
  return pairs.flatMap(([ours, other]) => {
    return cpu.times.flatMap((time, at) => {
      const [one, two] = [ours.mean[at] ?? NaN, other.mean[at] ?? NaN];
      const error = Math.hypot(ours.standardError[at] ?? NaN, other.standardError[at] ?? NaN);
      const slack = MOST_STANDARD_ERRORS * error + 1e-6 * Math.abs(one);
      return Math.abs(one - two) <= slack ? [] : [`${ours.name} at ${time} is ${one} and ${two}`];
    });
  });
}

function backendsCase(file: string): Case {
  return {
    name: `${basename(file)} on every backend`,
    async run() {
      const model = await loadModel(file);
      const isInFractions = await simulate(model, { until: 1e-6, paths: 1, backend: "cpu" }).then(
        () => false,
        (error) => String(error).includes("--molecules-per-unit"),
      );
      const moleculesPerUnit = isInFractions ? POPULATION : undefined;
      const run: Run = (options) => simulate(model, { ...options, moleculesPerUnit });
      const until = await horizonOf(run);
      const [first, second] = drawsOf(PATHS);
      const suspects = await disagreements(run, until, first);
      return {
        misses: suspects.length > 0 ? await disagreements(run, until, second) : [],
        ...(isInFractions && { note: `its amounts are fractions, run as parts of ${POPULATION}` }),
      };
    },
  };
}

/** As downloaded, with only the two options that stand in for what the file does not say. */
function asDownloadedCase(file: string): Case {
  return {
    name: `${basename(file)} with --molecules-per-unit auto --net-rates reverse`,
    async run() {
      const model = await loadModel(file);
      const mended = { moleculesPerUnit: "auto", netRates: "reverse" } as const;
      const run: Run = (options) => simulate(model, { ...options, ...mended });
      try {
        const until = await horizonOf(run);
        const { observables } = await run({ until, paths: 100, seed: 1 });
        const undefinedOnes = observables.filter(({ mean }) => mean.includes(null));
        return { misses: undefinedOnes.map(({ name }) => `${name} is undefined`) };
      } catch (error) {
        if (!(error instanceof ModelError && error.message.includes("stoichiometry"))) throw error;
        return { note: error.message };
      }
    },
  };
}

function sameModelCase(files: [string, string]): Case {
  return {
    name: `${basename(files[0])} from SBML and from Antimony`,
    async run() {
      const [sbml, printed] = await Promise.all(files.map(loadModel));
      const misses: string[] = [];
      for (const method of ["ode", "direct"] as const) {
        const options = { method, until: 100, paths: 20, seed: 1, backend: "cpu" } as const;
        const { observables } = await simulate(sbml, options);
        const observe = observables.map(({ name }) => name);
        const result = await simulate(printed, { ...options, observe });
        const expected = observables.map(({ mean }) => mean);
        misses.push(...courseMisses(result, expected, { absolute: 1e-9, relative: 1e-9 }));
      }
      return { misses };
    },
  };
}

/** The models that the folder's index puts in the group "counts". */
function filesInCounts(folder: string): string[] {
  return filesIn(folder, "index.tsv")
    .flatMap(linesOf)
    .map((line) => line.split("\t"))
    .filter((cells) => cells.includes("counts"))
    .map(([id]) => join(folder, `${id}.xml`));
}

export const biomodels: Suite = {
  name: "biomodels",
  cases(publicFolder) {
    const folder = join(publicFolder, "biomodels");
    const files = filesIn(folder, ".xml");
    return [
      ...files.map(odeCase),
      ...files.map(asDownloadedCase),
      ...filesInCounts(folder).map(backendsCase),
    ];
  },
};

export const antimony: Suite = {
  name: "antimony",
  cases(publicFolder) {
    const files = filesIn(join(publicFolder, "antimony"), ".ant");
    const translations = files.filter((file) => basename(file).startsWith("BIOMD"));
    const originalOf = (file: string): string =>
      join(publicFolder, "biomodels", basename(file).replace(/ant$/, "xml"));
    return [
      ...files.map(odeCase),
      ...translations.map(backendsCase),
      ...translations.map((file) => sameModelCase([originalOf(file), file])),
    ];
  },
};
