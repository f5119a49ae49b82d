// Where the panels of the controls begin and end. There is an edge at 0 and at every output time.

/** The first panels shrink towards each output by this power, since a fast species forgets all but its last noise. */
const GRADING = 2.5;

/** This share of the panels is spread evenly in time, whatever the residuals say. */
const EVEN_SHARE = 0.05;

/** As a share of the horizon. */
const SHORTEST_PANEL = 2 ** -30;

/** `innerOf` gives the rising edges between two output times. */
function edgesThrough(
  times: readonly number[],
  innerOf: (from: number, to: number) => number[],
): number[] {
  const shortest = SHORTEST_PANEL * times[times.length - 1];
  const edges = [0];
  for (const time of times.filter((time) => time > 0)) {
    for (const edge of innerOf(edges[edges.length - 1], time))
      if (Math.min(edge - edges[edges.length - 1], time - edge) > shortest) edges.push(edge);
    edges.push(time);
  }
  return edges;
}

/** The shares 1/n, 2/n and so on, short of 1. */
function innerShares(count: number): number[] {
  const parts = Math.max(1, Math.round(count));
  return Array.from({ length: parts - 1 }, (_, at) => (at + 1) / parts);
}

export function firstEdges(times: readonly number[], panels: number): number[] {
  return edgesThrough(times, (from, to) =>
    innerShares(panels / times.length).map((share) => to - (to - from) * (1 - share) ** GRADING),
  );
}

/**
 * Weights go stale within a panel, so what they leave grows as the cube of its length. The sum is
 * least if the new panels are spread by the cube roots of the old panels' `residuals`.
 */
export function refinedEdges(
  times: readonly number[],
  panels: number,
  { edges, residuals }: { edges: readonly number[]; residuals: readonly number[] },
): number[] {
  const total = residuals.reduce((sum, residual) => sum + Math.cbrt(residual), 0);
  if (!(total > 0 && total < Infinity)) return firstEdges(times, panels);
  const horizon = edges[edges.length - 1];
  /** By old edge, the new panels before it. */
  const before = [0];
  residuals.forEach((residual, at) => {
    const even = (EVEN_SHARE * (edges[at + 1] - edges[at])) / horizon;
    before.push(before[at] + panels * (even + ((1 - EVEN_SHARE) * Math.cbrt(residual)) / total));
  });
  return edgesThrough(times, (from, to) => {
    const [first, last] = [from, to].map((time) => before[edges.indexOf(time)]);
    return innerShares(last - first).map((share) => {
      const place = first + share * (last - first);
      const at = before.findLastIndex((count) => count <= place);
      const within = (place - before[at]) / (before[at + 1] - before[at]);
      return edges[at] + within * (edges[at + 1] - edges[at]);
    });
  });
}
