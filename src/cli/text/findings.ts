// What `simulate` and `sweep` find, for a person to read.
import type {
  Covariance,
  FirstPassage,
  Frequencies,
  ObservableCourse,
} from "../../results/ensemble.js";
import { columns, rounded } from "../../results/layout.js";

const COLUMNS_SIDE_BY_SIDE = 8;
const MOST_BARS = 20;
const LONGEST_BAR = 40;

/** A table for each few observables, with a row for each of `leads`. */
export function sideBySide(head: string[], leads: string[][], groups: string[][][]): string[] {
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

export function courseHead({ name, quantiles = [] }: ObservableCourse): string[] {
  const shares = quantiles.map(({ probability }) => `${rounded(100 * probability, 10)}%`);
  return [`mean ${name}`, "sd", ...shares];
}

export function courseCells({ mean, sd, quantiles = [] }: ObservableCourse, at: number): string[] {
  return [
    rounded(mean[at]),
    rounded(sd[at], 4),
    ...quantiles.map(({ values }) => rounded(values[at])),
  ];
}

/** Neighbouring values share a bar, so that there are few. */
export function histogramBlock(title: string, { values, counts }: Frequencies): string[] {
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

export function averageBlock(observables: ObservableCourse[]): string[] {
  const rows = observables.flatMap(({ name, timeAverage: average }) =>
    average
      ? [[name, rounded(average.mean), rounded(average.sd, 4), rounded(average.standardError, 2)]]
      : [],
  );
  if (rows.length === 0) return [];
  const title = `average from time ${rounded(observables[0].timeAverage?.from ?? 0, 12)}`;
  return [columns([[title, "mean", "sd", "standard error"], ...rows], 1)];
}

export function covarianceBlock(covariances: Covariance[] | undefined, time: string): string[] {
  if (!covariances) return [];
  const rows = covariances.map(({ names, covariance, correlation }) => [
    ...names,
    rounded(covariance[covariance.length - 1]),
    rounded(correlation[correlation.length - 1], 3),
  ]);
  return [columns([[`at time ${time}`, "", "covariance", "correlation"], ...rows], 2)];
}

export function passageBlocks(passage: FirstPassage | undefined): string[] {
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
