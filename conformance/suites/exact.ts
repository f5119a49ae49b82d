// The reference figures of the exact methods, slow-scale and space, with more paths than the tests.
import { join } from "node:path";
import { catalogue } from "../../src/methods/index.js";
import { loadModel, simulate, type SimulateOptions } from "../../src/node/index.js";
import { figuresCase } from "../figures.js";
import type { Case, Suite } from "../suite.js";

interface Row {
  file: string;
  options: SimulateOptions & { method: string; paths: number; times: number[]; observe: string[] };
  source: string;
  mean: number;
  /** That of the figure's rounding or sampling. */
  error: number;
}

function caseOf({ file, options, source, mean, error }: Row): Case {
  const { method, backend = "cpu", observe, times } = options;
  const model = file.replace(/.*\/|\.\w+$/g, "");
  const variant = options.leapEvents
    ? ` of ${options.leapEvents}`
    : options.partialEquilibrium
      ? " in partial equilibrium"
      : "";
  const what = `${method}${variant}, ${model}, ${backend}: mean of ${observe[0]} at ${times[0]}`;
  return figuresCase(what, [{ source, what, published: mean, publishedError: error }], {
    paths: options.paths,
    async measure(draw) {
      const [course] = (await simulate(await loadModel(file), { ...options, backend, ...draw }))
        .observables;
      return [{ value: course.mean[0] ?? NaN, standardError: course.standardError[0] ?? NaN }];
    },
  });
}

const fileOf = (name: string): string => `test/models/${name}.ant`;

const line = {
  file: fileOf("gillespie2013-rdme-line"),
  source: "master equation",
  mean: 1.3303,
  error: 5e-6,
};
const onLine = { paths: 1e5, times: [1], observe: ["C1 + C2 + C3 + C4"] };

const onEnzyme = { method: "slow-scale", paths: 5e4, times: [30], observe: ["P"] };
const enzyme = {
  file: fileOf("gillespie2013-stiff-enzyme"),
  source: "reduced master equation",
  error: 5e-5,
};

const rows: Row[] = [
  ...catalogue
    .filter(({ family }) => family === "exact")
    .map(({ name }) => ({ ...line, options: { ...onLine, method: name } })),
  { ...line, options: { ...onLine, method: "direct", backend: "gpu" } },
  { ...enzyme, options: onEnzyme, mean: 12.1925 },
  { ...enzyme, options: { ...onEnzyme, partialEquilibrium: true }, mean: 12.0418 },
  {
    file: fileOf("gillespie2013-stiff-isomerisation"),
    options: { method: "slow-scale", paths: 1e4, times: [20000], observe: ["S3"] },
    source: "closed form",
    mean: 510.244,
    error: 5e-4,
  },
  ...[
    { leapEvents: 4, time: 5, paths: 2e4 },
    { leapEvents: 4, time: 50, paths: 5e3 },
    { leapEvents: 8, time: 0.05, paths: 4e5 },
  ].map(({ time, ...rest }) => ({
    file: fileOf("mjolsness2008-galton-watson"),
    options: { ...rest, method: "er-leap", times: [time], observe: ["X"] },
    source: "closed form",
    mean: Number((100 * Math.exp(-0.1 * time)).toPrecision(6)),
    error: 5e-5,
  })),
];

export const exact: Suite = {
  name: "exact",
  cases(publicFolder) {
    const file = join(publicFolder, "bionetgen/benchmarks/egfr_net.net");
    const egfr = { file, source: "rate equations", mean: 8613, error: 1 };
    const options = { paths: 64, times: [2], observe: ["Y1068"] };
    return [
      ...rows,
      { ...egfr, options: { ...options, method: "rejection" } },
      { ...egfr, options: { ...options, method: "direct", backend: "gpu" as const } },
    ].map(caseOf);
  },
};
