// Shows an ensemble: one observable's time course, its histogram and its figures.
import type { ObservableCourse, RunRecord } from "../../index.js";
import { methodNamed } from "../../methods/index.js";
import { drawChart } from "../../plot/chart.js";
import { coursePanel, histogramAt } from "../../plot/ensemble.js";
import { forDisplay } from "../../results/display.js";
import { counted, deviceOf, rounded, roundedTo } from "../../results/layout.js";
import { courseRows } from "../../results/rows.js";
import type { SimulateResult } from "../../results/types.js";
import { byId, element } from "../dom.js";
import type { EnsembleUpdate } from "../messages.js";
import { PANEL_HEIGHT, type ResultViews } from "./results.js";

/** Below this width, panels stand one above the other. */
const NARROW = 640;
const STACKED_HEIGHT = 280;

const compact = new Intl.NumberFormat("en-US", { notation: "compact", compactDisplay: "long" });

function workOf(run: RunRecord, hasPaths: boolean): string {
  const { method, paths, steps, seconds } = run;
  const noun = methodNamed(method).family === "exact" ? "events" : "steps";
  const pace = `${compact.format(steps / Math.max(seconds, 1e-3))} ${noun}/s`;
  const parts = [method, deviceOf(run), `${rounded(seconds, 2)} s`];
  return (hasPaths ? [counted(paths, "path"), ...parts, pace] : parts).join(" · ");
}

function readout({ mean, sd, standardError, quantiles = [] }: ObservableCourse, at: number): Node {
  const error = standardError[at] ? ` ± ${rounded(standardError[at], 2)}` : "";
  const figures = [
    [error ? "Mean ± standard error" : "Mean", roundedTo(mean[at], standardError[at]) + error],
    ["Standard deviation", rounded(sd[at], 4)],
    ...quantiles.map(({ probability, values }) => [
      `${100 * probability}% quantile`,
      rounded(values[at], 4),
    ]),
  ];
  const entries = figures.map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value)),
  );
  return element("dl", { id: "readout" }, ...entries);
}

/** One observable of an ensemble, with its histogram at one time. */
export class EnsembleView {
  private readonly output = byId<HTMLSelectElement>("output");
  private readonly time = byId<HTMLInputElement>("time");

  constructor(onChoice: () => void) {
    this.output.onchange = this.time.oninput = onChoice;
  }

  reset(): void {
    this.output.replaceChildren();
    this.time.value = this.time.max;
  }

  viewsOf({ result, samples, commandLine }: EnsembleUpdate): ResultViews {
    const readable = forDisplay(result);
    const { observables, times, run, warnings } = readable;
    this.offer(readable);
    const [shown, at] = [this.output.selectedIndex, this.time.valueAsNumber];
    const course: ObservableCourse | undefined = observables[shown];
    this.time.ariaValueText = byId("time-shown").textContent = rounded(times[at]);
    return {
      draw({ document, width }) {
        const factor = result.units?.[result.observables[shown]?.name]?.factor ?? 1;
        const scaled = samples[shown]?.map((path) => path.map((value) => factor * value));
        const extras = { samples: scaled, cursor: times[at] };
        const panels = course
          ? [coursePanel(course, times, extras), ...histogramAt(course, times, at)]
          : [];
        const isNarrow = width < NARROW;
        const chart = {
          title: `${course?.name ?? "Nothing"} over time`,
          panels,
          widths: isNarrow || panels.length < 2 ? [1] : [5, 3],
          notes: course ? [] : ["The model has no species. Enter a formula under Observe."],
        };
        const panelHeight = isNarrow ? STACKED_HEIGHT : PANEL_HEIGHT;
        return drawChart(chart, { document, width, panelHeight });
      },
      details: () => (course ? [readout(course, at)] : []),
      work: workOf(run, samples.length > 0),
      warnings,
      commandLine,
      rows: () => courseRows(result),
      json: result,
    };
  }

  /** Keeps the choice of observable, and of the share of the horizon, from run to run. */
  private offer({ observables, times }: SimulateResult): void {
    const names = observables.map(({ name }) => name);
    const { output, time } = this;
    const share = time.valueAsNumber / (Number(time.max) || 1);
    time.max = String(times.length - 1);
    time.valueAsNumber = Math.round(share * (times.length - 1));
    const offered = Array.from(output.options, ({ value }) => value);
    if (JSON.stringify(offered) === JSON.stringify(names)) return;
    const chosen = output.value;
    output.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  }
}
