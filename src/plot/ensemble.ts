// What `simulate` finds: time courses with bands, densities over time, and histograms.
import { type Markish, ruleX } from "@observablehq/plot";
import type {
  FirstPassage,
  Frequencies,
  ObservableCourse,
  SimulateResult,
} from "../results/types.js";
import { extentOf, linearAxis, tickText } from "./axes.js";
import {
  binsFor,
  type Cell,
  edgeOf,
  histogramPanel,
  rangeOf,
  shading,
  sharesIn,
  visibleValues,
} from "./bins.js";
import { type Chart, firstOf, MOST_PANELS } from "./chart.js";
import { colourOf, type Key, type Panel } from "./panel.js";
import { band, BAND_OPACITY, curve, dotsWithBars, evenPlaces, type SeriesPoint } from "./series.js";

const MOST_TIMES = 2001;
const MOST_DENSITY_TIMES = 201;
const MOST_DENSITY_BINS = 64;

/** The outermost quantiles if there are two, or else one sd to each side of the mean. */
export function spreadOf({ mean, sd, quantiles = [] }: ObservableCourse): {
  label: string | undefined;
  seriesPointAt(at: number, x: number): SeriesPoint;
} {
  const varies = sd.some(Boolean);
  if (varies && quantiles.length >= 2) {
    const sorted = quantiles.toSorted((one, other) => one.probability - other.probability);
    const [low, high] = [sorted[0], sorted[sorted.length - 1]];
    return {
      label: `${tickText(100 * low.probability)}–${tickText(100 * high.probability)}%`,
      seriesPointAt: (at, x) => ({ x, y: mean[at], lower: low.values[at], upper: high.values[at] }),
    };
  }
  return {
    label: varies ? "± sd" : undefined,
    seriesPointAt(at, x) {
      const [y, halfWidth] = [mean[at], sd[at]];
      return y === null || halfWidth === null
        ? { x, y }
        : { x, y, lower: y - halfWidth, upper: y + halfWidth };
    },
  };
}

export function spreadKeys(label: string | undefined, hasBars: boolean): Key[] {
  const colours = [colourOf(0)];
  if (label === undefined) return [];
  if (hasBars) return [{ label: `mean, bars ${label}`, colours, shape: "line" }];
  return [
    { label: "mean", colours, shape: "line" },
    { label, colours, shape: "area", opacity: BAND_OPACITY },
  ];
}

/** Each time is shaded by the root of its share of its own fullest bin, so that tails show. */
function densityOf(histogram: Frequencies[], times: number[]): { mark: Markish; range: number[] } {
  const places = evenPlaces(times.length, MOST_DENSITY_TIMES);
  const values = places.flatMap((at) => visibleValues(histogram[at]));
  const bins = binsFor(values, MOST_DENSITY_BINS);
  const cells = places.flatMap((at, column) => {
    const halfway = (other = at): number => (times[at] + times[other]) / 2;
    const x: Cell["x"] = [halfway(places[column - 1]), halfway(places[column + 1])];
    const shares = sharesIn(bins, histogram[at]);
    const fullest = Math.max(...shares) || 1;
    return shares.map((share, bin): Cell => {
      const depth = 0.85 * Math.sqrt(share / fullest);
      return { x, y: [edgeOf(bins, bin), edgeOf(bins, bin + 1)], depth };
    });
  });
  return { mark: shading(cells), range: rangeOf(bins) };
}

/** `samples` are single paths over the same times, and `cursor` is a time to mark. */
export function coursePanel(
  course: ObservableCourse,
  times: number[],
  { samples = [], cursor }: { samples?: readonly ArrayLike<number>[]; cursor?: number } = {},
): Panel {
  const places = evenPlaces(times.length, MOST_TIMES);
  const { label, seriesPointAt } = spreadOf(course);
  const seriesPoints = places.map((at) => seriesPointAt(at, times[at]));
  const along = (values: ArrayLike<number | null | undefined>): SeriesPoint[] =>
    places.map((at, column) => ({ x: times[at], y: values[column] ?? null }));
  const [ink, faint] = ["currentColor", { strokeWidth: 0.7, strokeOpacity: 0.45 }];
  const overlay = [
    samples.map((values) => curve(along(places.map((at) => values[at])), ink, faint)),
    cursor === undefined ? null : ruleX([cursor], { strokeOpacity: 0.6, strokeDasharray: "2 3" }),
  ];
  const sampleKeys: Key[] =
    samples.length > 0 ? [{ label: "paths", colours: [ink], shape: "line", opacity: 0.55 }] : [];
  const frame = { title: course.name, x: linearAxis("time") };

  if (!course.histogram || label === undefined || times.length < 2) {
    const colour = colourOf(0);
    const marks =
      times.length > 2
        ? [band(seriesPoints, colour), overlay, curve(seriesPoints, colour)]
        : [dotsWithBars(seriesPoints, colour)];
    const keys = [...spreadKeys(label, times.length <= 2), ...sampleKeys];
    return { ...frame, y: linearAxis(null, { inset: 6 }), marks, keys };
  }

  const { mark, range } = densityOf(course.histogram, times);
  const colour = colourOf(1);
  const ends = (["lower", "upper"] as const).map((end) =>
    along(seriesPoints.map((each) => each[end])),
  );
  const domain = extentOf([...range, ...ends.flat().map(({ y }) => y)]);
  const dashed = { strokeWidth: 1.3, strokeDasharray: "4 3" };
  const keys: Key[] = [
    { label: "density", colours: [colourOf(0)], shape: "area", opacity: 0.6 },
    { label: "mean", colours: [colour], shape: "line" },
    { label, colours: [colour], shape: "dashes" },
    ...sampleKeys,
  ];
  const lines = [ends.map((end) => curve(end, colour, dashed)), curve(seriesPoints, colour)];
  return { ...frame, y: linearAxis(null, { domain }), marks: [mark, overlay, lines], keys };
}

export function histogramAt(course: ObservableCourse, times: number[], at: number): Panel[] {
  const { name, histogram } = course;
  const title = `${name} at time ${tickText(times[at], 6)}`;
  return histogram ? [histogramPanel(title, name, histogram[at])] : [];
}

function passagePanels({ condition, reached, histogram }: FirstPassage, times: number[]): Panel[] {
  const places = evenPlaces(times.length, MOST_TIMES);
  const seriesPoints = places.map((at) => ({ x: times[at], y: reached[at] }));
  const share: Panel = {
    title: `First passage to ${condition}`,
    x: linearAxis("time"),
    y: linearAxis("share of paths", { zero: true, nice: true }),
    marks: [(times.length > 2 ? curve : dotsWithBars)(seriesPoints, colourOf(0))],
  };
  if (!histogram) return [share];
  return [share, histogramPanel("Times of first passage", "time", histogram)];
}

export function ensembleChart({ observables, times, firstPassage }: SimulateResult): Chart {
  const hasHistograms = observables.some(({ histogram }) => histogram);
  const [shown, notes] = firstOf(observables, MOST_PANELS / (hasHistograms ? 2 : 1), "outputs");
  const panels = [
    ...shown.flatMap((course) => [
      coursePanel(course, times),
      ...histogramAt(course, times, times.length - 1),
    ]),
    ...(firstPassage ? passagePanels(firstPassage, times) : []),
  ];
  const widths = hasHistograms ? (shown.length > 3 ? [4, 3, 4, 3] : [4, 3]) : undefined;
  return { title: "The ensemble over time", panels, widths, notes };
}
