// What `estimate`, `probability` and `sensitivity` find: intervals, the levels behind them, and how
// narrow an interval each estimator gets in how much time.
import { dot, ruleX, ruleY } from "@observablehq/plot";
import { rounded, roundedTo } from "../results/layout.js";
import type {
  Estimate,
  EstimateResult,
  Figure,
  Level,
  ProbabilityResult,
  Sensitivity,
  SensitivityResult,
} from "../results/types.js";
import { extentOf, linearAxis, logAxis, namedAxis, shortened, tickText } from "./axes.js";
import { type Chart, evenColumns, firstOf, MOST_PANELS } from "./chart.js";
import { colourOf, type Key, MOST_SERIES, type Panel } from "./panel.js";
import { curve, dotsWithBars, groupedBy, series, type SeriesPoint } from "./series.js";

type Intervals = Pick<EstimateResult, "estimator" | "confidence" | "bias" | "converged">;

function intervalNote({ estimator, confidence, bias, converged }: Intervals): string {
  const biasNote = bias === "none" ? "" : `, which leave out the ${bias} bias`;
  const shortfall = converged ? "" : " The tolerance was not met.";
  return `${tickText(100 * confidence)}% confidence intervals from the ${estimator} estimator${biasNote}.${shortfall}`;
}

function seriesPointOf({ time, value, lower, upper }: Estimate): SeriesPoint {
  return { x: time, y: value, lower, upper };
}

export function intervalText({ value, upper }: Estimate): string {
  const error = value === null || upper === null ? null : upper - value;
  return `${roundedTo(value, error)} ± ${rounded(error, 2)}`;
}

/** One name's estimates, by time. Rare events rise by orders of magnitude. */
function estimatePanel(estimates: Estimate[], label: string | null): Panel {
  const [first] = estimates;
  const seriesPoints = estimates.map(seriesPointOf);
  const marks = [series(seriesPoints, colourOf(0))];
  const ends = seriesPoints.flatMap(({ lower = null, upper = null }) => [lower, upper]);
  const [least, most] = extentOf(ends);
  const isSteep = label !== null && least > 0 && most > 100 * least;
  const y = isSteep ? logAxis(label, ends) : linearAxis(label, { inset: 12 });
  const frame = { y, marks };
  if (estimates.length > 1) {
    return { ...frame, title: first.name, x: linearAxis("time", { inset: 10 }) };
  }
  const title = `${shortened(first.name)}: ${intervalText(first)}`;
  return { ...frame, title, x: linearAxis("time", { ticks: [first.time] }) };
}

export function levelName({ kind, leaps, control }: Level): string {
  if (kind === "exact-pair") return "exact";
  return control === undefined ? (leaps === null ? kind : String(leaps)) : tickText(control, 2);
}

/** How the terms of one sum shrink, and where its samples went. */
function levelPanels(levels: Level[]): Panel[] {
  const { name, control } = levels[0];
  const x = namedAxis(control === undefined ? "leaps" : "control", levels.map(levelName), 7);
  const panel = (title: string, valueOf: (level: Level) => Figure): Panel => {
    const values = levels.map((level) => valueOf(level) || null);
    const seriesPoints = values.map((y, at) => ({ x: at, y }));
    return { title, x, y: logAxis(null, values), marks: [dotsWithBars(seriesPoints, colourOf(0))] };
  };
  return [
    panel(`|Mean| of each level of ${name}`, ({ mean }) => mean && Math.abs(mean)),
    panel(`Variance of each level of ${name}`, ({ variance }) => variance),
    panel("Samples of each level", ({ samples }) => samples),
  ];
}

export function estimateChart(result: EstimateResult | ProbabilityResult): Chart {
  const { estimates, levels, command } = result;
  const hasLevels = levels.length > 1;
  const byName = groupedBy(estimates, ({ name }) => name);
  const [shown, notes] = firstOf(byName, MOST_PANELS / (hasLevels ? 4 : 1), "outputs");
  const panels = shown.flatMap((group) => {
    const last = group[group.length - 1];
    const own = levels.filter(({ name, time }) => name === last.name && time === last.time);
    const panel = estimatePanel(group, command === "probability" ? "probability" : null);
    return [panel, ...(own.length > 1 ? levelPanels(own) : [])];
  });
  const widths =
    shown.length > 1 && panels.length === 4 * shown.length ? evenColumns(4) : undefined;
  return { title: "Estimates", panels, widths, notes: [intervalNote(result), ...notes] };
}

function sensitivityBars(estimates: Sensitivity[], label: string): Panel {
  const { name, time } = estimates[0];
  const names = estimates.map(({ parameter }) => parameter);
  const place = (_: Sensitivity, at: number): number => at;
  const colour = colourOf(0);
  return {
    title: `${name} at time ${tickText(time)}`,
    x: linearAxis(label, { nice: true, inset: 10 }),
    y: { ...namedAxis(null, names, 16), grid: true },
    marks: [
      ruleX([0], { strokeOpacity: 0.4 }),
      ruleY(estimates, { y: place, x1: "lower", x2: "upper", stroke: colour, marker: "tick" }),
      dot(estimates, { y: place, x: "value", fill: colour, r: 3.2 }),
    ],
  };
}

function sensitivityCourses(byParameter: Sensitivity[][], label: string): Panel {
  return {
    title: byParameter[0][0].name,
    x: linearAxis("time", { inset: 10 }),
    y: linearAxis(label, { nice: true }),
    marks: [
      ruleY([0], { strokeOpacity: 0.4 }),
      ...byParameter.map((estimates, at) => series(estimates.map(seriesPointOf), colourOf(at))),
    ],
    keys: byParameter.map(([{ parameter }], at): Key => {
      return { label: parameter, colours: [colourOf(at)], shape: "line" };
    }),
  };
}

export function sensitivityChart(result: SensitivityResult): Chart {
  const label = result.relative ? "∂ ln mean / ∂ ln parameter" : "∂ mean / ∂ parameter";
  const all = groupedBy(result.estimates, ({ name }) => name).flatMap((estimates) => {
    const byParameter = groupedBy(estimates, ({ parameter }) => parameter);
    if (byParameter.length === estimates.length) return [sensitivityBars(estimates, label)];
    return Array.from({ length: Math.ceil(byParameter.length / MOST_SERIES) }, (_, at) =>
      sensitivityCourses(byParameter.slice(at * MOST_SERIES, (at + 1) * MOST_SERIES), label),
    );
  });
  const [panels, notes] = firstOf(all, MOST_PANELS, "panels");
  return { title: "Sensitivities", panels, notes: [intervalNote(result), ...notes] };
}

/** The clock's last digit. */
const SHORTEST_SECONDS = 1e-3;

function widthPointOf({ run, estimates: [{ lower, upper }] }: EstimateResult): SeriesPoint {
  const y = lower === null || upper === null || lower === upper ? null : (upper - lower) / 2;
  return { x: Math.max(run.seconds, SHORTEST_SECONDS), y };
}

/** Needs at least one run. An estimator whose interval leaves out a bias is dashed. */
export function racePanel(estimators: { estimator: string; runs: EstimateResult[] }[]): Panel {
  const [{ estimates, confidence }] = estimators.flatMap(({ runs }) => runs);
  const lines = estimators
    .map(({ estimator, runs }, at) => ({
      estimator,
      colour: colourOf(at),
      isBiased: runs.some(({ bias }) => bias !== "none"),
      seriesPoints: runs.map(widthPointOf),
    }))
    .filter(({ seriesPoints }) => seriesPoints.length > 0);
  const along = (axis: "x" | "y"): (number | null)[] =>
    lines.flatMap(({ seriesPoints }) => seriesPoints.map((point) => point[axis]));
  const width = `half-width of the ${tickText(100 * confidence)}% interval`;
  return {
    title: `Mean of ${shortened(estimates[0].name)} at time ${tickText(estimates[0].time)}`,
    x: { ...logAxis("seconds", along("x")), grid: true },
    y: { ...logAxis(width, along("y")), grid: true },
    marks: lines.map(({ seriesPoints, colour, isBiased }) => [
      curve(seriesPoints, colour, isBiased ? { strokeDasharray: "4 4" } : {}),
      dot(seriesPoints, { x: "x", y: "y", fill: colour, r: 3.5 }),
    ]),
    keys: lines.map(({ estimator, colour, isBiased }): Key => ({
      label: isBiased ? `${estimator} (biased)` : estimator,
      colours: [colour],
      shape: isBiased ? "dashes" : "line",
    })),
  };
}
