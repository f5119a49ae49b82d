// Marks for a series of values with ranges: curves, bands, and dots with error bars.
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

/** With more points than this, dots and bars give way to a line and a band. */
export const MOST_DOTS = 12;

export function curve(seriesPoints: SeriesPoint[], stroke: string, more: object = {}): Markish {
  return line(seriesPoints, { x: "x", y: "y", stroke, strokeWidth: 1.8, ...more });
}

export function band(seriesPoints: SeriesPoint[], fill: string): Markish {
  return areaY(seriesPoints, { x: "x", y1: "lower", y2: "upper", fill, fillOpacity: BAND_OPACITY });
}

export function dotsWithBars(seriesPoints: SeriesPoint[], colour: string): Markish {
  const ranged = seriesPoints.filter(({ lower, upper }) => (lower ?? upper ?? null) !== null);
  return [
    curve(seriesPoints, colour, { strokeWidth: 1.2 }),
    ruleX(ranged, { x: "x", y1: "lower", y2: "upper", stroke: colour, marker: "tick" }),
    dot(seriesPoints, { x: "x", y: "y", fill: colour, r: 3.2 }),
  ];
}

export function series(seriesPoints: SeriesPoint[], colour: string): Markish {
  if (seriesPoints.length <= MOST_DOTS) return dotsWithBars(seriesPoints, colour);
  return [band(seriesPoints, colour), curve(seriesPoints, colour)];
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
