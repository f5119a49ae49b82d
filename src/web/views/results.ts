// The part of the page that shows a run: its picture, figures, state and downloads.
import type { Warning } from "../../index.js";
import { type Canvas, darkOnWhite } from "../../plot/chart.js";
import { toCsv } from "../../results/csv.js";
import { toJson } from "../../results/json.js";
import { printable } from "../../results/layout.js";
import { byId, download, element } from "../dom.js";

/** What has been found so far, in each of the forms in which the page offers it. */
export interface ResultViews {
  draw(canvas: Required<Pick<Canvas, "document" | "width">>): SVGElement;
  /** What stands below the picture. */
  details(): Node[];
  /** How much was done, where, and how fast. */
  work: string;
  warnings: Warning[];
  commandLine: string;
  rows(): object[];
  json: object;
}

/** The style sheet keeps this much room for the picture. */
export const PANEL_HEIGHT = 380;

export type State = "running" | "done" | "stopped" | "failed";

const EXPORT_WIDTH = 860;

const exporters: Record<string, (views: ResultViews) => Iterable<string>> = {
  csv: (views) => toCsv(views.rows()),
  json: (views) => toJson(views.json),
  svg(views) {
    const picture = darkOnWhite(views.draw({ document, width: EXPORT_WIDTH }));
    return [printable(new XMLSerializer().serializeToString(picture))];
  },
};

/** A browser would break a line after the dashes of a flag. */
function unbroken(command: string): (Node | string)[] {
  return command.split(/(--[\w-]+)/).map((part, at) => (at % 2 ? element("span", {}, part) : part));
}

export class Results {
  private readonly section = byId("results");
  private readonly picture = byId("picture");
  private source: (() => ResultViews) | undefined;
  private drawnWidth = 0;
  private frame: number | undefined;

  constructor(stem: () => string) {
    for (const [extension, exporter] of Object.entries(exporters)) {
      byId(extension).onclick = () =>
        this.source && download(`${stem()}.${extension}`, exporter(this.source()));
    }
    new ResizeObserver(() => {
      if (this.picture.clientWidth !== this.drawnWidth) this.redraw();
    }).observe(this.picture);
  }

  get state(): State {
    return this.section.dataset.state as State;
  }

  /** The last picture stays, dimmed, until the run that begins has one of its own. */
  begin(): void {
    this.end("running");
    this.setStale(true);
    this.showProgress(0);
  }

  end(state: State, fault = ""): void {
    // What is read out, or read by a script, as the end of a run must be on the page by then.
    if (state !== "running" && this.frame !== undefined) this.draw();
    this.section.dataset.state = state;
    byId("run").textContent = state === "running" ? "Stop" : "Run";
    byId("fault").textContent = fault;
    byId("state").textContent = state === "done" ? "Done" : state === "stopped" ? "Stopped" : "";
  }

  showProgress(share: number, forecast?: string): void {
    if (forecast) byId("fault").textContent = forecast;
    byId<HTMLProgressElement>("progress").value = share;
  }

  show(source: (() => ResultViews) | undefined): void {
    this.source = source;
    this.setStale(source === undefined);
    this.redraw();
  }

  redraw(): void {
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  private setStale(isStale: boolean): void {
    this.section.classList.toggle("stale", isStale);
    for (const name of Object.keys(exporters)) byId<HTMLButtonElement>(name).disabled = isStale;
  }

  private draw(): void {
    cancelAnimationFrame(this.frame ?? 0);
    this.frame = undefined;
    const width = (this.drawnWidth = this.picture.clientWidth);
    const views = this.source?.();
    // The note at the top of the page says this already.
    const warnings = views?.warnings.filter(({ code }) => code !== "no-adapter") ?? [];
    this.picture.replaceChildren(views?.draw({ document, width }) ?? "");
    byId("details").replaceChildren(...(views?.details() ?? []));
    byId("warnings").replaceChildren(...warnings.map(({ message }) => element("li", {}, message)));
    byId("work").textContent = views?.work ?? "";
    byId("command").replaceChildren(...unbroken(views?.commandLine ?? ""));
  }
}
