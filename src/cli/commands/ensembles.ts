// The commands that run ensembles, `simulate` and `sweep`, and their results as text.
import { loadModel, simulate, sweep } from "../../node/index.js";
import { columns, rounded, roundedTo, runLine } from "../../results/layout.js";
import { courseRows, sweepRows } from "../../results/rows.js";
import type {
  BiasShift,
  Covariance,
  FirstPassage,
  Frequencies,
  ObservableCourse,
  SimulateResult,
  SweepPoint,
  SweepResult,
} from "../../results/types.js";
import { sizeOf } from "../../studies/checks/bias.js";
import { simulateOptions } from "../../studies/simulate/index.js";
import { sweepOptions } from "../../studies/sweep/index.js";
import { sparklineBlock } from "../sparklines.js";
import { type CommandEntry, modelOperand } from "./entry.js";

const COLUMNS_SIDE_BY_SIDE = 8;
const MOST_BARS = 20;
const LONGEST_BAR = 40;

/** A table for each few observables, with a row for each of `leads`. */
function sideBySide(head: string[], leads: string[][], groups: string[][][]): string[] {
  const perBlock = Math.max(1, Math.floor(COLUMNS_SIDE_BY_SIDE / (groups[0]?.[0].length ?? 1)));
  return Array.from({ length: Math.ceil(groups.length / perBlock) }, (_, block) => {
    const shown = groups.slice(block * perBlock, (block + 1) * perBlock);
    const rows = [head, ...leads].map((lead, at) => [
      ...lead,
      ...shown.flatMap((rows) => rows[at]),
    ]);
    return columns(rows, 0);
  });
}

function courseHead({ name, quantiles = [] }: ObservableCourse): string[] {
  const shares = quantiles.map(({ probability }) => `${rounded(100 * probability, 10)}%`);
  return [`mean ${name}`, "sd", ...shares];
}

function courseCells({ mean, sd, quantiles = [] }: ObservableCourse, at: number): string[] {
  return [
    rounded(mean[at]),
    rounded(sd[at], 4),
    ...quantiles.map(({ values }) => rounded(values[at])),
  ];
}

/** Neighbouring values share a bar, so that there are few. */
function histogramBlock(title: string, { values, counts }: Frequencies): string[] {
  if (values.length === 0) return [];
  const [least, span] = [values[0], values[values.length - 1] - values[0]];
  const areWhole = values.every(Number.isInteger);
  const width = areWhole ? Math.ceil((span + 1) / MOST_BARS) : span / MOST_BARS || 1;
  const barOf = (value: number): number =>
    Math.min(MOST_BARS - 1, Math.floor((value - least) / width));
  const bars = new Array<number>(barOf(least + span) + 1).fill(0);
  values.forEach((value, at) => (bars[barOf(value)] += counts[at]));
  const arePaths = counts.every(Number.isInteger);
  const shown = (count: number): string => (arePaths ? String(count) : rounded(count, 4));
  const rows = bars.map((count, at) => [rounded(least + at * width), shown(count)]);
  const lines = columns([["from", arePaths ? "paths" : "probability"], ...rows], 0).split("\n");
  const drawn = (count = 0): string =>
    "#".repeat(Math.round((LONGEST_BAR * count) / Math.max(...bars)));
  return [
    [title, ...lines.map((line, at) => `${line}  ${drawn(bars[at - 1])}`.trimEnd())].join("\n"),
  ];
}

function averageBlock(observables: ObservableCourse[]): string[] {
  const rows = observables.flatMap(({ name, timeAverage: average }) =>
    average
      ? [[name, rounded(average.mean), rounded(average.sd, 4), rounded(average.standardError, 2)]]
      : [],
  );
  if (rows.length === 0) return [];
  const title = `average from time ${rounded(observables[0].timeAverage?.from ?? 0, 12)}`;
  return [columns([[title, "mean", "sd", "standard error"], ...rows], 1)];
}

function covarianceBlock(covariances: Covariance[] | undefined, time: string): string[] {
  if (!covariances) return [];
  const rows = covariances.map(({ names, covariance, correlation }) => [
    ...names,
    rounded(covariance[covariance.length - 1]),
    rounded(correlation[correlation.length - 1], 3),
  ]);
  return [columns([[`at time ${time}`, "", "covariance", "correlation"], ...rows], 2)];
}

function passageBlocks(passage: FirstPassage | undefined): string[] {
  if (!passage) return [];
  const { condition, neverReached, mean, sd, standardError, quantiles = [], histogram } = passage;
  const rows = [
    ["never got there", `${rounded(100 * neverReached)}%`],
    ["mean time of the others", rounded(mean)],
    ["sd", rounded(sd, 4)],
    ["standard error", rounded(standardError, 2)],
    ...quantiles.map(({ probability, value }) => [
      `${rounded(100 * probability, 10)}%`,
      rounded(value),
    ]),
  ];
  return [
    `first passage to ${condition}\n${columns(rows, 1)}`,
    ...(histogram ? histogramBlock("times of first passage", histogram) : []),
  ];
}

/** For each observable, the time at which half the step moved it most beyond its noise. */
export function biasBlock(shifts: BiasShift[] | undefined): string[] {
  if (!shifts) return [];
  const largest = new Map<string, BiasShift>();
  for (const each of shifts) {
    const known = largest.get(each.name);
    if (!known || sizeOf(each) >= sizeOf(known)) largest.set(each.name, each);
  }
  const rows = [...largest.values()].map(({ name, time, shift, standardError }) => [
    name,
    rounded(time, 12),
    roundedTo(shift, standardError),
    rounded(standardError, 2),
  ]);
  return [columns([["with half the step", "time", "largest shift", "standard error"], ...rows], 1)];
}

function simulateParagraphs(result: SimulateResult): string[] {
  const { times, observables, covariances, firstPassage, run } = result;
  const moments = times.map((time) => [rounded(time, 12)]);
  const [end] = moments[moments.length - 1];
  const courses = observables.map((course) => [
    courseHead(course),
    ...times.map((_, at) => courseCells(course, at)),
  ]);
  return [
    ...sideBySide(["time"], moments, courses),
    ...observables.flatMap(({ name, histogram }) =>
      histogram ? histogramBlock(`${name} at time ${end}`, histogram[times.length - 1]) : [],
    ),
    ...averageBlock(observables),
    ...covarianceBlock(covariances, end),
    ...passageBlocks(firstPassage),
    ...(result.missingProbability ?? [])
      .slice(-1)
      .map((missing) => `At most ${rounded(missing, 2)} of the probability was left out.`),
    ...biasBlock(result.biasCheck),
    ...(process.stdout.isTTY ? sparklineBlock(observables) : []),
    runLine(run),
  ];
}

function placeOf({ parameters }: SweepPoint): string[] {
  return Object.values(parameters).map((value) => rounded(value, 12));
}

/** For each observable, and for first passage, a head and then a row for each point. */
function groupsOf(points: SweepPoint[], last: number): string[][][] {
  const groups = points[0].observables.map((first, at) => [
    [...courseHead(first), ...(first.timeAverage ? ["time average"] : [])],
    ...points.map(({ observables: { [at]: course } }) => [
      ...courseCells(course, last),
      ...(course.timeAverage ? [rounded(course.timeAverage.mean)] : []),
    ]),
  ]);
  const passages = points.flatMap(({ firstPassage: passage }) =>
    passage ? [[rounded(passage.mean), `${rounded(100 * passage.neverReached)}%`]] : [],
  );
  return passages.length > 0 ? [...groups, [["first passage", "never"], ...passages]] : groups;
}

function sweepParagraphs({ times, points, run }: SweepResult): string[] {
  const names = Object.keys(points[0].parameters);
  const sound = points.filter(({ error }) => error === undefined);
  const failures = points.flatMap((point) =>
    point.error ? [[...placeOf(point), point.error]] : [],
  );
  const last = times.length - 1;
  return [
    `At time ${rounded(times[last], 12)}; --json and --out give all that was recorded.`,
    ...sideBySide(names, sound.map(placeOf), groupsOf(sound, last)),
    ...(failures.length > 0 ? [columns([[...names, "failed"], ...failures], Infinity)] : []),
    runLine(run),
  ];
}

export const simulateCommand: CommandEntry<SimulateResult> = {
  name: "simulate",
  summary: "how the ensemble evolves: mean and sd over time",
  operand: modelOperand,
  options: simulateOptions,
  examples: [
    "gene.ant --until 1 --paths 1e4 --observe D --observe 'P > 3000'",
    "gene.ant --times 0,0.5,1 --set k1=50 --out gene.csv",
    "gene.ant --until 1 --observe D --histogram --plot gene.svg",
    "gene.ant --until 1 --method tau --steps 243",
    "gene.ant --until 1 --observe D --quantiles 0.05,0.95 --set 'k1=lognormal(3.2,0.2)'",
    "gene.ant --until 1 --stop-when 'D >= 1000' --save-paths paths.npy",
  ],
  run: async ([path], options) => simulate(await loadModel(path), options),
  paragraphs: simulateParagraphs,
  rows: courseRows,
};

export const sweepCommand: CommandEntry<SweepResult> = {
  name: "sweep",
  summary: "simulate over a grid of parameters, in one run",
  operand: modelOperand,
  options: sweepOptions,
  examples: [
    "gene.ant --until 1 --observe D --vary k1=10,25,50 --vary k3=1e-4:1e-2:5:log",
    "gene.ant --until 1 --rows points.csv --common-numbers --out sweep.csv",
  ],
  run: async ([path], options) => sweep(await loadModel(path), options),
  paragraphs: sweepParagraphs,
  rows: sweepRows,
};
