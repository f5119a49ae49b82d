// What time, rate rules, triggers, delays, tables, outputs and histograms add to an exact event.
import { readFileSync } from "node:fs";
import { type Model, parseModel, simulate, type SimulateOptions } from "../../src/node/index.js";
import { rounded } from "../../src/results/layout.js";
import { timed } from "../clock.js";
import { calibrated, type EventCost, nanosecondsOf } from "../event-cost.js";
import type { Group, Line } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";

/** Each is held against its own control. */
const BACKENDS = ["wasm", "cpu"] as const;

const SECONDS = 0.5;

interface Work {
  name: string;
  text: string;
  options: SimulateOptions;
  /** Its rate rule reads a species, which only JavaScript can follow. */
  isJavaScriptOnly?: boolean;
  atMost?: number;
}

function fromFile(name: string, until: number, folder = "bench/models"): Work {
  return { name, text: readFileSync(`${folder}/${name}.ant`, "utf8"), options: { until } };
}

/** The SIRS model over a year, with a contact rate for each of `rows` equal parts of it. */
function withTable(rows: number): Work {
  const { text, options } = fromFile("sirs", 365);
  const cases = Array.from({ length: rows }, (_, row) => {
    const rate = 0.4 + 0.12 * Math.cos((2 * Math.PI * row) / rows);
    return `${rate.toFixed(4)}, time < ${((row + 1) * 365) / rows}`;
  });
  const table = `${text}\nbeta := piecewise(${cases.join(", ")}, 0.4)`;
  return { name: `sirs, ${rows} rates in a table`, text: table, options };
}

/** In each comparison the first is the control. */
function comparisons(backend: (typeof BACKENDS)[number]): { unit: string; works: Work[] }[] {
  const enzyme = fromFile("enzyme", 60);
  const recording = (name: string, more: SimulateOptions, most?: number): Work => ({
    name: `enzyme, ${name}`,
    text: enzyme.text,
    options: { ...enzyme.options, ...more },
    atMost: most,
  });
  const atMost = backend === "wasm" ? 3 : 5;
  // A quarter of what release 0.1.0 took against sirs. It ran these in JavaScript.
  const quarterOf = (ratio: number): Partial<Work> =>
    backend === "cpu" ? { atMost: ratio / 4 } : {};
  const features = [
    fromFile("sirs", 365),
    { ...fromFile("sirs-seasonal", 365), atMost },
    { ...fromFile("sirs-lockdown", 365), atMost },
    { ...withTable(365), atMost },
    { ...fromFile("sirs-fatigue", 100), atMost },
    { ...fromFile("sirs-behaviour", 100), ...quarterOf(85), isJavaScriptOnly: true },
    { ...fromFile("growing-cell", 100), ...quarterOf(117) },
    { ...fromFile("hes1", 720, "examples"), ...quarterOf(9.8) },
    { ...fromFile("lipkova2019-lacz-lacy-small", 300), ...quarterOf(84) },
  ];
  return [
    {
      unit: "× sirs",
      works: features.map((work) => ({ ...work, options: { ...work.options, points: 101 } })),
    },
    {
      unit: "× 2 outputs",
      works: [
        recording("2 outputs", { points: 2 }),
        recording("101 outputs", { points: 101 }),
        recording("2 outputs with histograms", { points: 2, histogram: true }, 1.5),
      ],
    },
    {
      unit: "× plain",
      works: [
        recording("101 outputs", { points: 101 }),
        recording("101 outputs with histograms", { points: 101, histogram: true }, 1.5),
        recording("101 outputs with quantiles", { points: 101, quantiles: [0.05, 0.95] }, 1.5),
      ],
    },
  ];
}

async function* compared(
  works: Work[],
  unit: string,
  options: SimulateOptions,
): AsyncIterable<Line> {
  const measurements: (() => Promise<EventCost>)[] = [];
  for (const work of works) {
    const all = { ...work.options, ...options };
    measurements.push((await calibrated(parseModel(work.text), all, SECONDS)).measure);
  }
  const costs = await interleaved(measurements);
  const control = nanosecondsOf(costs[0]);
  for (let at = 1; at < works.length; at++) {
    const own = nanosecondsOf(costs[at]);
    const paces = [own, control].map((each) => rounded(median(each), 3));
    yield {
      name: `${works[at].name}, ${options.backend}`,
      value: medianRatio(own, control),
      unit,
      atMost: works[at].atMost,
      detail: `${paces[0]} ns an event against ${paces[1]}; ${rounded(costs[at][0].events, 3)} events a path`,
    };
  }
}

/** Preparing the model, finding its switching times and drawing a few paths, at ten times the rows. */
async function tableGrowth(options: SimulateOptions): Promise<Line> {
  const secondsFor = (model: Model) => async () =>
    (await timed(() => simulate(model, { until: 365, paths: 4, seed: 1, ...options }))).seconds;
  const [short, long] = await interleaved(
    [730, 7300].map((rows) => secondsFor(parseModel(withTable(rows).text))),
  );
  return {
    name: `a table's cost as a power of its rows, ${options.backend}`,
    value: Math.log10(medianRatio(long, short)),
    unit: "exponent",
    atMost: 1.3,
    detail: `${rounded(median(short), 2)} s at 730 rows, ${rounded(median(long), 2)} s at 7,300`,
  };
}

export const cliffs: Group = {
  name: "cliffs",
  async *lines() {
    for (const backend of BACKENDS) {
      for (const { unit, works } of comparisons(backend)) {
        const runnable = works.filter((work) => backend === "cpu" || !work.isJavaScriptOnly);
        // Fewer paths would leave lanes idle.
        yield* compared(runnable, unit, { backend, paths: backend === "wasm" ? 16 : 1 });
      }
      yield await tableGrowth({ backend, threads: 1 });
    }
  },
};
