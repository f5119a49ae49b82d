// A result as the text of a file. The command imports this only when a plot is asked for.
import { DOMParser } from "linkedom";
import { forDisplay } from "../results/display.js";
import type { InferResult } from "../results/inference.js";
import { printable, runLine } from "../results/layout.js";
import type {
  EstimateResult,
  ProbabilityResult,
  SensitivityResult,
  SimulateResult,
  SweepResult,
} from "../results/types.js";
import { type Chart, darkOnWhite, drawChart } from "./chart.js";
import { ensembleChart } from "./ensemble.js";
import { estimateChart, sensitivityChart } from "./estimates.js";
import { shape } from "./panel.js";
import { posteriorChart } from "./posterior.js";
import { sweepChart, variedEstimateChart } from "./sweep.js";

export type Drawable =
  | SimulateResult
  | EstimateResult
  | ProbabilityResult
  | SensitivityResult
  | InferResult
  | SweepResult;

function chartOf(result: Drawable): Chart {
  if (result.command === "simulate") return ensembleChart(result);
  if (result.command === "sweep") return sweepChart(result);
  if (result.command === "infer") return posteriorChart(result);
  if (result.command === "sensitivity") return sensitivityChart(result);
  const { points, confidence } = result;
  return points ? variedEstimateChart(points, confidence) : estimateChart(result);
}

/** The serialiser of XML escapes attributes as well as text, and HTML reads what it writes. */
function blankDocument(): Document {
  return new DOMParser().parseFromString("<svg></svg>", "image/svg+xml") as unknown as Document;
}

/** XML has no way to write these. */
function withoutControls(markup: string): string {
  return printable(markup.replace(/[\uFFFE\uFFFF]/g, "\uFFFD"));
}

export function toSvg(result: Drawable): string {
  const document = blankDocument();
  const chart = chartOf(forDisplay(result));
  if (chart.panels.length === 0) chart.notes.push("The result has nothing to draw.");
  const picture = darkOnWhite(drawChart(chart, { document }));
  picture.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return withoutControls(`${picture.outerHTML}\n`);
}

const STYLE =
  "body { margin: 2rem auto; padding: 0 1rem; width: fit-content; max-width: calc(100% - 2rem); " +
  "font: 14px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff } " +
  "figure { margin: 0; overflow-x: auto } p { width: 0; min-width: 100%; color: #555 }";

/** The picture with the run's record and warnings, as a page that loads nothing. */
export function toHtml(result: Drawable): string {
  const document = blankDocument();
  const sentences = [runLine(result.run), ...result.warnings.map(({ message }) => message)];
  const paragraphs = sentences.map((text) => shape(document, "p", {}, text).outerHTML);
  return withoutControls(
    [
      '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
      '<meta name="viewport" content="width=device-width, initial-scale=1">',
      `<title>manyleap ${result.command}</title>\n<style>${STYLE}</style>`,
      `<figure>${toSvg(result)}</figure>`,
      ...paragraphs,
      "</html>\n",
    ].join("\n"),
  );
}
