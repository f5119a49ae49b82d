// The step-dependent importance function of Puchhammer and others (2021): a polynomial fit of what
// a path will come to. Each leap is fitted to the fit of the next, which is far less noisy than
// the final value and has the same conditional mean.
import { dotProduct } from "../../../numerics/linear-algebra/least-squares.js";
import { ShiftedLu } from "../../../numerics/linear-algebra/lu.js";
import { scaled, type Score, scoreOfPath, TERM_LENGTH } from "./score.js";
import { type Snapshot, spreadOf } from "./survey.js";

const POWERS = [1, 2, 3];

/** The ridge penalty for each path, which keeps the fit defined where conserved species make columns equal. */
const RIDGE = 1e-6;

/** A survey needs this many paths for each coefficient. */
const PATHS_PER_COLUMN = 16;

/** Least squares, for columns that are centred and of about unit size. */
function fit(columns: Float64Array[], targets: Float64Array): Float64Array {
  const size = columns.length;
  const places = Array.from({ length: size * size }, (_, at) => at);
  const gram = {
    rows: Int32Array.from(places, (at) => Math.floor(at / size)),
    columns: Int32Array.from(places, (at) => at % size),
    entries: Float64Array.from(places, (at) =>
      dotProduct(columns[Math.floor(at / size)], columns[at % size]),
    ),
  };
  const ridge = RIDGE * targets.length;
  const solver = new ShiftedLu(size, gram);
  const coefficients = Float64Array.from(columns, (column) => dotProduct(column, targets) / ridge);
  if (!solver.factor(gram, -1 / ridge)) return coefficients.fill(0);
  solver.solve(coefficients);
  return coefficients;
}

function centredColumn(snapshot: Snapshot, valueOf: (path: Float64Array) => number): Float64Array {
  const { mean } = spreadOf(snapshot, valueOf);
  return Float64Array.from(snapshot.features, (path) => valueOf(path) - mean);
}

/** A multiple of `start`, plus a cubic in each of the species, fitted to the targets. */
function refit(start: Score, snapshot: Snapshot, species: number[], targets: Float64Array): Score {
  const monomials = species.flatMap((index) => {
    const sd = Math.max(1, spreadOf(snapshot, (path) => path[index]).sd);
    return POWERS.map((power) => ({ index, power, sd, centre: start.terms[TERM_LENGTH * index] }));
  });
  const columns = monomials.map(({ index, power, sd, centre }) =>
    centredColumn(snapshot, (path) => ((path[index] - centre) / sd) ** power),
  );
  const startColumn = centredColumn(snapshot, (path) => scoreOfPath(start, path));
  // Fitted together they would nearly cancel, and leave mostly noise.
  const [multiple] = fit([startColumn], targets);
  const residuals = targets.map((target, at) => target - multiple * startColumn[at]);
  const coefficients = fit(columns, residuals);
  const score = scaled(start, multiple);
  monomials.forEach(({ index, power, sd }, at) => {
    score.terms[TERM_LENGTH * index + power] += coefficients[at] / sd ** power;
  });
  return score;
}

/**
 * The values of `scale`, dealt out in the order of `ranked`. Only the order of a fit matters, and a
 * fit that flattens out from leap to leap would end as a cubic that folds back on itself.
 */
function inOrderOf(ranked: Float64Array, scale: Float64Array): Float64Array {
  const sorted = scale.toSorted();
  const dealt = new Float64Array(scale.length);
  const order = [...ranked.keys()].sort((left, right) => ranked[left] - ranked[right]);
  order.forEach((path, rank) => (dealt[path] = sorted[rank]));
  return dealt;
}

/**
 * Improves on `starts`, one standardised score for each leap, with the leading ones of `species`.
 * The last leap before an output keeps its start, which looks ahead to that output.
 */
export function regressionScores(
  starts: readonly Score[],
  snapshots: readonly Snapshot[],
  species: number[],
): Score[] {
  const affordable = Math.floor(snapshots[0].features.length / PATHS_PER_COLUMN / POWERS.length);
  const scores = [...starts];
  for (let leap = starts.length - 2; leap > 0; leap--) {
    const next = snapshots[leap + 1];
    if (next.isOutput) continue;
    const [fitted, started] = [scores, starts].map((all) =>
      centredColumn(next, (path) => scoreOfPath(all[leap + 1], path)),
    );
    const targets = inOrderOf(fitted, started);
    scores[leap] = refit(starts[leap], snapshots[leap], species.slice(0, affordable), targets);
  }
  return scores;
}
