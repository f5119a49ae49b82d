// Estimators side by side: how narrow an interval each gets in how much time.
import { dot } from "@observablehq/plot";
import type { EstimateResult } from "../results/types.js";
import { logAxis, shortened, tickText } from "./axes.js";
import { colourOf, type Key, type Panel } from "./panel.js";
import { curve, type SeriesPoint } from "./series.js";

/** The clock's last digit. */
const SHORTEST_SECONDS = 1e-3;

function seriesPointOf({ run, estimates: [{ lower, upper }] }: EstimateResult): SeriesPoint {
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
      seriesPoints: runs.map(seriesPointOf),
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
