// What `sweep`, or an estimate with --vary, finds at its last time: a curve for one parameter, a heat map for a grid of two,
// and otherwise the mean against each parameter.
import { cell, dot, scale } from "@observablehq/plot";
import type { EstimatePoint, Figure, SweepPoint, SweepResult } from "../results/types.js";
import { type Axis, extentOf, linearAxis, logAxis, namedAxis, tickText } from "./axes.js";
import { type Chart, firstOf, MOST_PANELS } from "./chart.js";
import { spreadKeys, spreadOf } from "./ensemble.js";
import { colourOf, type Panel } from "./panel.js";
import { MOST_DOTS, series, type SeriesPoint } from "./series.js";

type Placed = Pick<SweepPoint, "parameters" | "error">;

interface Varied {
  name: string;
  /** Distinct, and rising. */
  values: number[];
}

/** One figure that every sound point has. */
interface Output<Point> {
  title: string;
  spread: string | undefined;
  seriesPointOf(point: Point, x: number): SeriesPoint;
}

function outputsOf(points: SweepPoint[], times: number[]): Output<SweepPoint>[] {
  const last = times.length - 1;
  const when = `time ${tickText(times[last])}`;
  const { observables = [], firstPassage } = points[0] ?? {};
  const outputs = observables.map(({ name }, at): Output<SweepPoint> => ({
    title: `${name} at ${when}`,
    spread: points.map((point) => spreadOf(point.observables[at]).label).find(Boolean),
    seriesPointOf: (point, x) => spreadOf(point.observables[at]).seriesPointAt(last, x),
  }));
  if (!firstPassage) return outputs;
  const reached: Output<SweepPoint> = {
    title: `Share that reached ${firstPassage.condition} by ${when}`,
    spread: undefined,
    seriesPointOf: (point, x) => ({ x, y: point.firstPassage?.reached[last] ?? null }),
  };
  return [reached, ...outputs];
}

/** Logarithmic where the values lie more evenly that way. */
function axisOf({ name, values }: Varied): Axis {
  const [least, most] = extentOf(values);
  const middle = values[Math.floor((values.length - 1) / 2)];
  const isGeometric = least > 0 && most >= 20 * least && values.length > 2 && middle < most / 4;
  return isGeometric ? logAxis(name, values) : linearAxis(name, { inset: 8 });
}

/** A curve if nothing else is varied, and otherwise a cloud of means. */
function meanPanel<Point extends Placed>(
  points: Point[],
  varied: Varied,
  output: Output<Point>,
  isAlone: boolean,
): Panel {
  const frame = { title: output.title, x: axisOf(varied) };
  const means = points.map((point) => output.seriesPointOf(point, point.parameters[varied.name]));
  if (!isAlone) {
    const cloud = dot(means, { x: "x", y: "y", fill: colourOf(0), fillOpacity: 0.6, r: 2.5 });
    return { ...frame, y: linearAxis("mean", { nice: true }), marks: [cloud] };
  }
  means.sort((one, other) => one.x - other.x);
  const keys = spreadKeys(output.spread, means.length <= MOST_DOTS);
  return { ...frame, y: linearAxis(null, { inset: 6 }), marks: [series(means, colourOf(0))], keys };
}

const RAMP_STEPS = 24;

function heatPanel<Point extends Placed>(
  points: Point[],
  [across, up]: Varied[],
  output: Output<Point>,
): Panel {
  const meanOf = (point: Point): Figure => output.seriesPointOf(point, 0).y;
  const [least, most] = extentOf(points.map(meanOf));
  const ramp = scale({ color: { type: "linear", scheme: "viridis", domain: [0, 1] } });
  const fill = (point: Point): string =>
    ramp.apply(((meanOf(point) ?? 0) - least) / (most - least || 1));
  const placeOn = ({ name, values }: Varied): ((point: Point) => number | undefined) => {
    const places = new Map(values.map((value, at) => [value, at]));
    return ({ parameters }) => places.get(parameters[name]);
  };
  const axis = ({ name, values }: Varied, most: number): Axis => {
    const names = values.map((value) => tickText(value, 3));
    return { ...namedAxis(name, names, most), type: "band", padding: 0, round: false };
  };
  const colours = Array.from({ length: RAMP_STEPS }, (_, at) => ramp.apply(at / (RAMP_STEPS - 1)));
  const cells = { x: placeOn(across), y: placeOn(up), fill, shapeRendering: "crispEdges" };
  const known = points.filter((point) => meanOf(point) !== null);
  return {
    title: `Mean of ${output.title}`,
    x: axis(across, 5),
    y: { ...axis(up, 8), reverse: true },
    marks: [cell(known, cells)],
    keys: [{ from: tickText(least, 3), label: tickText(most, 3), colours, shape: "area" }],
  };
}

function chartOver<Point extends Placed>(
  all: Point[],
  outputsIn: (sound: Point[]) => Output<Point>[],
): Chart {
  const points = all.filter(({ error }) => error === undefined);
  const named = Object.keys(all[0].parameters).map((name) => {
    const values = new Set(all.map(({ parameters }) => parameters[name]));
    return { name, values: [...values].sort((one, other) => one - other) };
  });
  const changing = named.filter(({ values }) => values.length > 1);
  const varied = changing.length > 0 ? changing : named.slice(0, 1);
  const isGrid =
    varied.length === 2 && varied[0].values.length * varied[1].values.length === all.length;

  const perOutput = isGrid ? 1 : Math.min(varied.length, MOST_PANELS);
  const most = Math.floor(MOST_PANELS / perOutput);
  const [outputs, notes] = firstOf(outputsIn(points), most, "outputs");
  const panels = outputs.flatMap((output) => {
    if (isGrid) return [heatPanel(points, varied, output)];
    const isAlone = varied.length === 1;
    return varied.slice(0, perOutput).map((each) => meanPanel(points, each, output, isAlone));
  });
  const failed = all.length - points.length;
  if (failed > 0) notes.push(`${failed} of ${all.length} points failed, and are left out.`);
  return { title: "Sweep", panels, notes };
}

export function sweepChart({ points, times }: SweepResult): Chart {
  return chartOver(points, (sound) => outputsOf(sound, times));
}

/** Of `estimate` or `probability` with --vary, at the last time. */
export function variedEstimateChart(points: EstimatePoint[], confidence: number): Chart {
  const spread = `${tickText(100 * confidence)}% CI`;
  return chartOver(points, ([{ estimates }]) =>
    estimates.flatMap(({ name, time }, at): Output<EstimatePoint>[] => {
      const seriesPointOf = (point: EstimatePoint, x: number): SeriesPoint => {
        const { value: y, lower, upper } = point.estimates[at];
        return { x, y, lower, upper };
      };
      const isLast = time === estimates[estimates.length - 1].time;
      return isLast ? [{ title: `${name} at time ${tickText(time)}`, spread, seriesPointOf }] : [];
    }),
  );
}
