// What `infer` finds: the marginals on the diagonal, and each pair below it.
import { ruleX } from "@observablehq/plot";
import type { InferResult } from "../results/inference.js";
import { roundedTo, rounded } from "../results/layout.js";
import { type Axis, extentOf, linearAxis, shortened } from "./axes.js";
import {
  bars,
  binOf,
  type Bins,
  binsFor,
  type Cell,
  edgeOf,
  rangeOf,
  shading,
  sharesIn,
} from "./bins.js";
import { type Chart, evenColumns, firstOf, MOST_PANELS } from "./chart.js";
import { colourOf, type Panel } from "./panel.js";

/** With more unknowns than this, only the marginals are drawn. */
const MOST_PAIRED = 6;

interface Unknown {
  values: number[];
  bins: Bins;
  axis: Axis;
}

function unknownAt({ posterior, samples, effectiveSampleSize }: InferResult, at: number): Unknown {
  const values = samples.map((sample) => sample.values[at]);
  const count = Math.round(2 * Math.cbrt(effectiveSampleSize ?? samples.length));
  const bins = binsFor(values, Math.max(8, Math.min(40, count)));
  return { values, bins, axis: linearAxis(posterior[at].name, { domain: rangeOf(bins) }) };
}

function marginalPanel(result: InferResult, at: number): Panel {
  const { name, mean, sd } = result.posterior[at];
  const { values, bins, axis } = unknownAt(result, at);
  const counts = result.samples.map(({ weight }) => weight);
  // The weights of a multilevel sampler may be negative, and so may a bin's.
  const heights = sharesIn(bins, { values, counts, relativeError: 0 }).map((share) =>
    Math.max(0, share / bins.width),
  );
  return {
    title: `${shortened(name)} = ${roundedTo(mean, sd)} ± ${rounded(sd, 2)}`,
    x: axis,
    y: linearAxis("density", { nice: true }),
    marks: [bars(bins, heights), ruleX([mean], { stroke: colourOf(1), strokeWidth: 1.8 })],
  };
}

function pairPanel(result: InferResult, row: number, column: number): Panel {
  const [across, up] = [unknownAt(result, column), unknownAt(result, row)];
  const { count } = across.bins;
  const weights = new Float64Array(count * up.bins.count);
  result.samples.forEach(({ weight }, at) => {
    weights[binOf(up.bins, up.values[at]) * count + binOf(across.bins, across.values[at])] +=
      weight;
  });
  const fullest = extentOf(weights)[1] || 1;
  const sides = (bins: Bins, bin: number): Cell["x"] => [edgeOf(bins, bin), edgeOf(bins, bin + 1)];
  const cells = Array.from(weights, (weight, at) => ({
    x: sides(across.bins, at % count),
    y: sides(up.bins, Math.floor(at / count)),
    depth: Math.sqrt(Math.max(0, weight) / fullest),
  }));
  const title = `correlation ${rounded(result.correlations[row][column], 2)}`;
  return { title, x: across.axis, y: up.axis, marks: [shading(cells)] };
}

export function posteriorChart(result: InferResult): Chart {
  const { posterior, sampler, bias, converged } = result;
  const [shown, omissions] = firstOf([...posterior.keys()], MOST_PANELS, "unknowns");
  const biasNote = bias === "none" ? "" : `, with its ${bias} bias`;
  const notes = [
    `Posterior mean ± sd from ${sampler}${biasNote}.${converged ? "" : " It has not converged."}`,
    ...omissions,
  ];
  if (shown.length > MOST_PAIRED) {
    return { title: "Posterior", panels: shown.map((at) => marginalPanel(result, at)), notes };
  }
  const panels = shown.flatMap((row) =>
    shown.map((column) => {
      if (column === row) return marginalPanel(result, row);
      return column < row ? pairPanel(result, row, column) : null;
    }),
  );
  return { title: "Posterior", panels, widths: evenColumns(shown.length), notes };
}
