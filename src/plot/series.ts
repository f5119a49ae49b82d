import { areaY, dot, line, type Markish, ruleX } from "@observablehq/plot";
import type { Figure } from "../results/types.js";

/** A value and a range around it. What is null is not drawn. */
export interface SeriesPoint {
  x: number;
  y: Figure;
  lower?: Figure;
  upper?: Figure;
}

export const BAND_OPACITY = 0.22;

/** With more readings than this, dots and bars give way to a line and a band. */
export const MOST_DOTS = 12;

export function curve(readings: SeriesPoint[], stroke: string, more: object = {}): Markish {
  return line(readings, { x: "x", y: "y", stroke, strokeWidth: 1.8, ...more });
}

export function band(readings: SeriesPoint[], fill: string): Markish {
  return areaY(readings, { x: "x", y1: "lower", y2: "upper", fill, fillOpacity: BAND_OPACITY });
}

export function dotsWithBars(readings: SeriesPoint[], colour: string): Markish {
  const ranged = readings.filter(({ lower, upper }) => (lower ?? upper ?? null) !== null);
  return [
    curve(readings, colour, { strokeWidth: 1.2 }),
    ruleX(ranged, { x: "x", y1: "lower", y2: "upper", stroke: colour, marker: "tick" }),
    dot(readings, { x: "x", y: "y", fill: colour, r: 3.2 }),
  ];
}

export function series(readings: SeriesPoint[], colour: string): Markish {
  if (readings.length <= MOST_DOTS) return dotsWithBars(readings, colour);
  return [band(readings, colour), curve(readings, colour)];
}

/** At most `most` places in a list of `length`, evenly apart, with the first and the last. */
export function evenPlaces(length: number, most: number): number[] {
  const count = Math.min(length, most);
  const stride = count > 1 ? (length - 1) / (count - 1) : 0;
  return Array.from({ length: count }, (_, at) => Math.round(at * stride));
}

export function groupedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
