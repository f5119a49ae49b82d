// `--backend auto` against the fastest backend, as whole commands with default options.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { loadModel, simulate } from "../../src/node/index.js";
import { BACKEND_OPTIONS, rounded } from "../../src/results/layout.js";
import type { SimulateResult } from "../../src/results/types.js";
import { currentClock } from "../clock.js";
import { builtCommand, timedCommand } from "../command.js";
import type { Context, Group, Line } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";

const HORIZONS = {
  autoregulation: 20,
  branching: 1000,
  bursting: 20,
  dosing: 120,
  enzyme: 60,
  "growing-cell": 100,
  mapk: 1000,
  outbreak: 25,
  "predator-prey": 15,
  sirs: 365,
  "sirs-behaviour": 100,
  "sirs-fatigue": 100,
  "sirs-lockdown": 365,
  "sirs-seasonal": 365,
};

const PATHS = [200, 20_000];
const MOST_SECONDS = 600;

/** A backend that takes this many times as long as `auto` is not the fastest, and is stopped. */
const HOPELESS = 1.5;

async function raced(file: string, until: number, paths: number, { has }: Context): Promise<Line> {
  const clock = currentClock();
  const flags = ["--until", until, "--paths", paths, "--seed", 1, "--json"].map(String);
  const run = (backend: string, seconds = MOST_SECONDS): ReturnType<typeof timedCommand> =>
    timedCommand([builtCommand(), "simulate", file, ...flags, "--backend", backend], seconds);
  const first = run("auto");
  if (!first) throw new Error(`${file} does not run.`);
  const { engine = "javascript" } = (JSON.parse(first.output) as SimulateResult).run;
  const chosen = BACKEND_OPTIONS[engine];
  // The backend that `auto` took is a rival too, since choosing has a cost.
  const rivals = ["cpu", "wasm", ...(has.adapter ? ["gpu"] : [])].filter(
    (backend) =>
      backend === chosen ||
      (run(backend, HOPELESS * first.wall)?.[clock] ?? Infinity) < HOPELESS * first[clock],
  );
  const [own, ...others] = await interleaved(
    ["auto", ...rivals].map((backend) => () => run(backend)?.[clock] ?? NaN),
  );
  const seconds = others.map((each, at) => `${rivals[at]} ${rounded(median(each), 3)}`);
  return {
    name: `${basename(file)}, ${paths.toLocaleString("en")} paths`,
    value: Math.max(...others.map((each) => medianRatio(own, each))),
    unit: "× the fastest",
    atMost: 1.3,
    detail: `${chosen} in ${rounded(median(own), 3)} s; ${seconds.join(", ")}`,
  };
}

export const everydayChoice: Group = {
  name: "auto",
  async *lines(context) {
    for (const [name, until] of Object.entries(HORIZONS))
      for (const paths of PATHS)
        yield await raced(`bench/models/${name}.ant`, until, paths, context);
  },
};

const MOST_EVENTS = 10_000;

/** The longest power of ten, up to 10^6, within which a path keeps to that many events. */
async function horizonOf(file: string): Promise<number | undefined> {
  const model = await loadModel(file);
  for (let until = 1e6; until >= 1e-3; until /= 10) {
    const options = { until, paths: 4, seed: 1, maxSteps: MOST_EVENTS, backend: "cpu" } as const;
    if (await simulate(model, options).catch(() => undefined)) return until;
  }
  return undefined;
}

/** The BioModels whose amounts are counts, with the default number of paths. */
export const bioModelsChoice: Group = {
  name: "auto-biomodels",
  needs: ["models"],
  async *lines(context) {
    const folder = join(context.publicFolder ?? "", "biomodels");
    const rows = readFileSync(join(folder, "index.tsv"), "utf8").split("\n");
    for (const [id, ...cells] of rows.map((row) => row.split("\t"))) {
      const file = join(folder, `${id}.xml`);
      const until = cells.includes("counts") && (await horizonOf(file));
      if (until) yield await raced(file, until, 1000, context);
    }
  },
};
