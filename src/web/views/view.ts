// What the page needs of a view to show and export it.
import type { RunRecord, Warning } from "../../index.js";
import type { Canvas } from "../../plot/chart.js";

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

export function deviceOf({ backend, device }: RunRecord): string {
  return backend === "gpu" ? `WebGPU, ${device}` : device;
}
