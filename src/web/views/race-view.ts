// Shows how quickly each estimator narrows its interval.
import type { EstimateResult, Warning } from "../../index.js";
import { drawChart } from "../../plot/chart.js";
import { intervalText, levelName, racePanel } from "../../plot/estimates.js";
import { forDisplay } from "../../results/display.js";
import { deviceOf, rounded } from "../../results/layout.js";
import { table } from "../dom.js";
import type { EstimatorRuns } from "../messages.js";
import { PANEL_HEIGHT, type ResultViews } from "./results.js";

function lastRunRow({ estimator, runs, refusal }: EstimatorRuns): string[] {
  const last = runs.at(-1);
  if (!last) return [estimator, refusal ?? "…"];
  const { estimates, run, gain, bias } = last;
  return [
    last.estimator === estimator ? estimator : `${estimator}, as ${last.estimator}`,
    intervalText(estimates[0]),
    bias,
    `${rounded(run.seconds, 2)} s`,
    gain === null ? "-" : `${rounded(gain, 2)}×`,
  ];
}

function levelTable({ estimator, levels }: EstimateResult): Node {
  const rows = levels.map((level) => [
    level.kind,
    levelName(level),
    rounded(level.mean, 5),
    rounded(level.variance, 3),
    rounded(level.cost, 3),
    level.samples.toLocaleString("en-US"),
  ]);
  const head = ["Level", "Leaps", "Mean", "Variance", "Steps per sample", "Samples"];
  return table(`Levels of ${estimator}`, head, rows);
}

function warningsOf({ estimator, runs, refusal }: EstimatorRuns): Warning[] {
  const stop = refusal && runs.length > 0 ? [{ code: "refused", message: refusal }] : [];
  return [...(runs.at(-1)?.warnings ?? []), ...stop].map(({ code, message }) => ({
    code,
    message: `${estimator}: ${message}`,
  }));
}

function rowOf({ estimator, bias, estimates, run }: EstimateResult): object {
  return { estimator, bias, ...estimates[0], seconds: run.seconds, steps: run.steps };
}

export function raceViews(given: EstimatorRuns[]): ResultViews {
  const all = given.flatMap(({ runs }) => runs);
  const runners = given.map((runner) => ({ ...runner, runs: runner.runs.map(forDisplay) }));
  const lasts = runners.flatMap(({ runs }) => runs.slice(-1));
  return {
    draw({ document, width }) {
      const panels = all.length > 0 ? [racePanel(runners)] : [];
      const chart = { title: "The width of the interval against time", panels, notes: [] };
      return drawChart(chart, { document, width, panelHeight: PANEL_HEIGHT });
    },
    details: () => [
      table(
        "The last run of each",
        ["Estimator", "Mean, 95% interval", "Bias left out", "Time", "Saving in work"],
        runners.map(lastRunRow),
      ),
      ...lasts.filter(({ levels }) => levels.length > 1).map(levelTable),
    ],
    work: [...new Set(all.map(({ run }) => deviceOf(run)))].join(" and "),
    warnings: runners.flatMap(warningsOf),
    commandLine: runners.flatMap(({ commandLine }) => commandLine ?? []).join("\n"),
    rows: () => all.map(rowOf),
    json: all,
  };
}
