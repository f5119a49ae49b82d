// Small pictures of time courses, for a terminal.
import { columns, rounded } from "../results/layout.js";
import type { Figure, ObservableCourse } from "../results/types.js";

const BLOCKS = "▁▂▃▄▅▆▇█";
const MOST_BLOCKS = 40;

/** Each block shows the average of its share of the values, and a gap where none is defined. */
function sparkline(values: readonly Figure[], least: number, most: number): string {
  const count = Math.min(values.length, MOST_BLOCKS);
  const start = (block: number): number => Math.floor((block * values.length) / count);
  return Array.from({ length: count }, (_, block) => {
    const known = values.slice(start(block), start(block + 1)).filter((value) => value !== null);
    if (known.length === 0) return " ";
    const height = known.reduce((sum, value) => sum + (value - least), 0) / known.length;
    return BLOCKS[Math.round(((BLOCKS.length - 1) * height) / (most - least || 1))];
  }).join("");
}

/** A line for each observable: the course of its mean, beside its range and its last values. */
export function sparklineBlock(observables: readonly ObservableCourse[]): string[] {
  if (observables.length === 0 || observables[0].mean.length < 3) return [];
  const rows = observables.map(({ name, mean, sd }) => {
    const known = mean.filter((value) => value !== null).sort((one, other) => one - other);
    const [least = null, most = null] = [known[0], known.at(-1)];
    const figures = [least, most, mean[mean.length - 1]].map((value) => rounded(value, 4));
    return [
      name,
      sparkline(mean, least ?? 0, most ?? 0),
      ...figures,
      rounded(sd[sd.length - 1], 4),
    ];
  });
  return [columns([["", "mean over time", "least", "most", "last", "sd"], ...rows], 2)];
}
