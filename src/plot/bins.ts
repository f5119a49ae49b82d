// Histograms and density plots, and the bins that they share.
import { rectY, type Markish, type RenderFunction } from "@observablehq/plot";
import type { Frequencies } from "../results/types.js";
import { extentOf, linearAxis } from "./axes.js";
import { colourOf, type Panel, shape } from "./panel.js";

/** Even bins: bin i starts at `start` + i × `width`. */
export interface Bins {
  start: number;
  width: number;
  count: number;
}

/** Whole numbers get bins that hold equally many of them, lest the bars form a comb. */
export function binsFor(values: readonly number[], most: number): Bins {
  const [least, greatest] = extentOf(values);
  const span = greatest - least;
  if (values.every(Number.isInteger)) {
    const width = Math.ceil((span + 1) / most);
    return { start: least - 0.5, width, count: Math.ceil((span + 1) / width) };
  }
  if (span === 0) return { start: least - Math.abs(least) / 2, width: Math.abs(least), count: 1 };
  return { start: least, width: span / most, count: most };
}

export function binOf({ start, width, count }: Bins, value: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor((value - start) / width)));
}

export function edgeOf({ start, width }: Bins, bin: number): number {
  return start + bin * width;
}

export function rangeOf(bins: Bins): [number, number] {
  return [bins.start, edgeOf(bins, bins.count)];
}

/** A count that is known only to a relative error is spread over the bins that it may lie in. */
export function sharesIn(bins: Bins, { values, counts, relativeError }: Frequencies): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const shares = new Array<number>(bins.count).fill(0);
  values.forEach((value, at) => {
    const halfWidth = relativeError * Math.abs(value);
    const [first, last] = [binOf(bins, value - halfWidth), binOf(bins, value + halfWidth)];
    for (let bin = first; bin <= last; bin++) {
      const from = bin === first ? value - halfWidth : edgeOf(bins, bin);
      const to = bin === last ? value + halfWidth : edgeOf(bins, bin + 1);
      shares[bin] += (counts[at] / total) * (first === last ? 1 : (to - from) / (2 * halfWidth));
    }
  });
  return shares;
}

const NEGLIGIBLE_SHARE = 1e-7;

/** Leaves out the far tails that the master equation gives, which no plot could show. */
export function visibleValues({ values, counts }: Frequencies): number[] {
  const least = NEGLIGIBLE_SHARE * extentOf(counts)[1];
  return values.filter((_, at) => counts[at] >= least);
}

export function bars(bins: Bins, heights: readonly number[]): Markish {
  return rectY(heights, {
    x1: (_, bin) => edgeOf(bins, bin),
    x2: (_, bin) => edgeOf(bins, bin + 1),
    y: (height) => height,
    fill: colourOf(0),
    insetRight: 0.5,
  });
}

const MOST_BARS = 50;
const FEW_BARS = 6;

export function histogramPanel(title: string, label: string, frequencies: Frequencies): Panel {
  const bins = binsFor(visibleValues(frequencies), MOST_BARS);
  const [least, most] = rangeOf(bins);
  // A few bars are kept from filling the panel, and are named by their values.
  const room = (bins.width * (FEW_BARS - bins.count)) / 2;
  const few = { ticks: visibleValues(frequencies), domain: [least - room, most + room] };
  return {
    title,
    x: linearAxis(label, room > 0 ? few : {}),
    y: linearAxis("probability", { nice: true }),
    marks: [bars(bins, sharesIn(bins, frequencies))],
  };
}

export interface Cell {
  x: [number, number];
  y: [number, number];
  /** From 0 to 1. */
  depth: number;
}

const SHADES = 24;

/** Thousands of cells as one outline for each shade, which keeps a file small and a page quick. */
export function shading(cells: readonly Cell[]): RenderFunction {
  return (_index, scales, _values, _dimensions, { document }) => {
    const outlines = new Array<string>(SHADES + 1).fill("");
    const pixels = (scale: "x" | "y", cell: Cell): number[] =>
      cell[scale].map((value) => Math.round(scales[scale]?.(value)));
    for (const cell of cells) {
      const [[left, right], [bottom, top]] = [pixels("x", cell), pixels("y", cell)];
      outlines[Math.round(SHADES * cell.depth)] +=
        `M${left} ${top}h${right - left}v${bottom - top}H${left}z`;
    }
    const group = shape(document, "g", { fill: colourOf(0), "shape-rendering": "crispEdges" });
    outlines.forEach((d, shade) => {
      const opacity = (shade / SHADES).toFixed(3);
      if (d && shade > 0) group.append(shape(document, "path", { d, "fill-opacity": opacity }));
    });
    return group;
  };
}
