// Chooses the ridge functions of one panel: directions in the state, and knots along each. A ridge
// function is curved between two knots and straight beyond them, so the weights that it gives stay
// bounded on paths that go where no pilot path went.
import { addMultiple, dotProduct } from "../../../numerics/linear-algebra/least-squares.js";
import { RandomStream } from "../../../numerics/random/stream.js";

/** An input that varies among the pilot's paths. */
export interface Coordinate {
  /** Its place among all the inputs. */
  input: number;
  isCount: boolean;
  mean: number;
  sd: number;
  /** By path, less the mean and over the sd. */
  column: Float64Array;
}

/** What a fit with constant weights has shown of one output. Directions have an element for each coordinate. */
export interface LinearFit {
  coordinates: Coordinate[];
  /** The rows of the coordinates' correlations. */
  correlations: Float64Array[];
  /** The direction in which the output's mean grows. */
  gradient: Float64Array;
  /** By path. */
  control: Float64Array;
  residuals: Float64Array;
}

export interface RidgeGroup {
  direction: Float64Array;
  /** By path, the state along the direction. */
  positions: Float64Array;
  /** Rising. There is a ridge function from each to the next. */
  knots: number[];
}

/** Of the ridges, the most that go to spanning the quadratics; and of the rest, the share along the gradient. */
const [QUADRATIC_SHARE, GRADIENT_SHARE] = [0.7, 0.25];
/** From 0 to 1: how far further ridges go to more knots, and not to more directions. */
const KNOT_PREFERENCE = 0.8;

/** Knots are quantiles of this many paths, and this share of them is picked by their squared residuals. */
const [KNOT_PATHS, MISFIT_SHARE] = [128, 2 / 3];
/** How far the knots are drawn from those quantiles towards even spacing. */
const EVENNESS = 0.2;
/** The outer knots lie this share of the pilot's range beyond it. */
const MARGIN = 0.15;

/** Near 0 one molecule can decide the future, as in an early extinction. */
const LOW_KNOTS = [0, 1, 2, 4, 8];
const LOW_COUNT = 3;

function axisOf(coordinate: number, { length }: readonly Coordinate[]): Float64Array {
  const axis = new Float64Array(length);
  axis[coordinate] = 1;
  return axis;
}

/** Up to `most` directions along which the states are uncorrelated, the most promising first. */
function leadingDirections(fit: LinearFit, most: number): Float64Array[] {
  const { coordinates, correlations, gradient, control, residuals } = fit;
  // Along this direction the best multiple of the control changes most.
  const scaled = residuals.map((residual, path) => residual * control[path]);
  const curved = Float64Array.from(coordinates, ({ column }) => dotProduct(column, scaled));
  const axes = [...coordinates.keys()]
    .sort((left, right) => Math.abs(curved[right]) - Math.abs(curved[left]))
    .map((coordinate) => axisOf(coordinate, coordinates));
  const basis: { vector: Float64Array; dual: Float64Array }[] = [];
  for (const candidate of [gradient, curved, ...axes]) {
    if (basis.length === most) break;
    const vector = candidate.slice();
    for (const known of basis) addMultiple(vector, known.vector, -dotProduct(vector, known.dual));
    const dual = Float64Array.from(correlations, (row) => dotProduct(row, vector));
    const variance = dotProduct(vector, dual);
    if (!(variance > 1e-8 * dotProduct(candidate, candidate))) continue;
    const [unit, unitDual] = [vector, dual].map((each) => each.map((x) => x / Math.sqrt(variance)));
    basis.push({ vector: unit, dual: unitDual });
  }
  return basis.map(({ vector }) => vector);
}

/** The basis and the sums of its pairs, whose squares span the quadratics; then differences, and then any. */
function directionsIn(basis: Float64Array[], count: number): Float64Array[] {
  const pairs = (sign: number): Float64Array[] =>
    basis.flatMap((left, at) =>
      basis.slice(0, at).map((right) => left.map((x, element) => x + sign * right[element])),
    );
  const directions = [...basis, ...pairs(1), ...pairs(-1)].slice(0, count);
  const random = new RandomStream().reset(0, 0, 0);
  while (directions.length < count && basis.length > 1) {
    const direction = new Float64Array(basis[0].length);
    for (const vector of basis) addMultiple(direction, vector, 2 * random.uniform() - 1);
    directions.push(direction);
  }
  return directions;
}

/** By systematic sampling, so that knots gather where the linear fit is poor. */
function knotPaths(residuals: Float64Array): number[] {
  const total = dotProduct(residuals, residuals);
  const paths: number[] = [];
  for (let path = 0, owed = 0.5; path < residuals.length; path++) {
    const ofMisfit = (MISFIT_SHARE * residuals[path] ** 2) / total || 0;
    owed += KNOT_PATHS * (ofMisfit + (1 - MISFIT_SHARE) / residuals.length);
    for (; owed >= 1; owed--) paths.push(path);
  }
  return paths;
}

function knotsAlong(positions: Float64Array, paths: readonly number[], pieces: number): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (let path = 0; path < positions.length; path++) {
    if (positions[path] < low) low = positions[path];
    if (positions[path] > high) high = positions[path];
  }
  const sample = pieces > 1 ? Float64Array.from(paths, (path) => positions[path]).sort() : [];
  const span = sample[sample.length - 1] - sample[0];
  const knots = [low - MARGIN * (high - low)];
  for (let rank = 0, next = 1; rank < sample.length && next < pieces; rank++) {
    const even = (sample[rank] - sample[0]) / span || 0;
    const piece = pieces * (((1 - EVENNESS) * rank) / sample.length + EVENNESS * even);
    if (piece < next) continue;
    next = Math.floor(piece) + 1;
    if (sample[rank] > knots[knots.length - 1]) knots.push(sample[rank]);
  }
  return [...knots, high + MARGIN * (high - low)];
}

/** For the species, if any, on whose paths of low counts the linear fit is worst. */
function lowCountGroups({ coordinates, residuals }: LinearFit): RidgeGroup[] {
  const meanSquare = dotProduct(residuals, residuals) / residuals.length;
  let [worst, mostExcess] = [-1, 0];
  coordinates.forEach(({ isCount, mean, sd, column }, coordinate) => {
    const limit = (LOW_COUNT + 0.5 - mean) / sd;
    let excess = 0;
    for (let path = 0; isCount && path < column.length; path++)
      if (column[path] < limit) excess += residuals[path] ** 2 - meanSquare;
    // Rounding alone would give an excess to a species that is low on every path.
    if (excess > Math.max(mostExcess, meanSquare)) [worst, mostExcess] = [coordinate, excess];
  });
  if (worst < 0) return [];
  const { mean, sd, column } = coordinates[worst];
  const knots = LOW_KNOTS.map((count) => (count - mean) / sd);
  return [{ direction: axisOf(worst, coordinates), positions: column, knots }];
}

/** About `count` ridges, and a few more where low counts matter. */
export function chooseRidges(fit: LinearFit, count: number): RidgeGroup[] {
  const affordable = Math.floor((Math.sqrt(1 + 8 * QUADRATIC_SHARE * count) - 1) / 2);
  const basis = leadingDirections(fit, Math.max(1, affordable));
  if (basis.length === 0) return [];
  const quadratics = (basis.length * (basis.length + 1)) / 2;
  const alongGradient = Math.ceil(GRADIENT_SHARE * (count - quadratics));
  const shared = count - alongGradient;
  const wanted = quadratics ** KNOT_PREFERENCE * shared ** (1 - KNOT_PREFERENCE);
  const paths = knotPaths(fit.residuals);
  const groups = directionsIn(basis, Math.round(wanted)).map((direction, at, { length }) => {
    const positions = new Float64Array(fit.residuals.length);
    fit.coordinates.forEach(({ column }, each) => addMultiple(positions, column, direction[each]));
    const pieces = Math.ceil((shared - at) / length) + (at === 0 ? alongGradient : 0);
    return { direction, positions, knots: knotsAlong(positions, paths, pieces) };
  });
  return [...groups, ...lowCountGroups(fit)];
}
