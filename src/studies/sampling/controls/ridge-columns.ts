// The columns that the ridge functions along one direction add to a panel's fit. They are the terms of
// `PanelWeights`, on each pilot path.
import { huber, ridgeNoise } from "../../../numerics/huber.js";
import type { NoiseStructure } from "./noise-structure.js";
import type { EdgeColumns } from "./pilot-paths.js";
import type { Coordinate, RidgeGroup } from "./ridges.js";

export interface Ridge {
  offset: number;
  scale: number;
  step: number;
  /** The function's mean slope along the direction. The noise column leaves that to the constant weights. */
  meanSlope: number;
  level: Float64Array;
  noise: Float64Array;
}

export interface RidgeDirection {
  /** By input, and by reaction. */
  slopes: number[];
  jumps: number[];
  ridges: Ridge[];
}

/** By path: the state along a direction, how far the panel's noise moved it, and the excess of that move's square. */
type Motion = Record<"positions" | "moves" | "excesses", Float64Array>;

/** A smaller step would lose the curvature to rounding in f32. */
const LEAST_STEP = 1 / 32;

function motionOf(
  positions: Float64Array,
  jumps: readonly number[],
  { martingales, firings }: Omit<EdgeColumns, "outputs">,
  steady: readonly boolean[],
): Motion {
  const { length } = positions;
  const [moves, steadyMoves, excesses] = [0, 1, 2].map(() => new Float64Array(length));
  for (let reaction = 0; reaction < jumps.length; reaction++) {
    const [jump, martingale, fired] = [jumps[reaction], martingales[reaction], firings[reaction]];
    const steadyJump = steady[reaction] ? jump : 0;
    for (let path = 0; jump !== 0 && path < length; path++) {
      moves[path] += jump * martingale[path];
      steadyMoves[path] += steadyJump * martingale[path];
      excesses[path] -= steadyJump * jump * (fired[path] - martingale[path]);
    }
  }
  for (let path = 0; path < length; path++) excesses[path] += steadyMoves[path] ** 2;
  return { positions, moves, excesses };
}

/** `origin` is the direction's product with the mean inputs, from which the positions count. */
function ridgeOf(
  { positions, moves, excesses }: Motion,
  [from, to]: number[],
  origin: number,
): Ridge {
  const { length } = positions;
  const [centre, scale] = [(from + to) / 2, 2 / (to - from)];
  const [level, noise] = [new Float64Array(length), new Float64Array(length)];
  let [slopes, squares, fourths] = [0, 0, 0];
  for (let path = 0; path < length; path++) {
    const argument = (positions[path] - centre) * scale;
    const square = (moves[path] * scale) ** 2;
    const near = Math.abs(argument) < 1.01 ? square : 0;
    level[path] = huber(argument);
    slopes += Math.abs(argument + 1) - Math.abs(argument - 1);
    squares += near;
    fourths += near * square;
  }
  // Three points with this step have the second and fourth moments of the moves. For single firings it is their jump.
  const step = Math.max(LEAST_STEP, Math.sqrt(fourths / squares) || 0);
  const meanSlope = (scale * slopes) / (2 * length);
  for (let path = 0; path < length; path++) {
    const argument = (positions[path] - centre) * scale;
    noise[path] =
      ridgeNoise(argument, step, scale, moves[path], excesses[path]) - meanSlope * moves[path];
  }
  return { offset: -(origin + centre) * scale, scale, step, meanSlope, level, noise };
}

export function directionOf(
  { direction, positions, knots }: RidgeGroup,
  coordinates: readonly Coordinate[],
  columns: Omit<EdgeColumns, "outputs">,
  structure: NoiseStructure,
): RidgeDirection {
  const slopes = columns.inputs.map(() => 0);
  coordinates.forEach(({ input, sd }, at) => (slopes[input] = direction[at] / sd));
  const origin = coordinates.reduce((sum, { input, mean }) => sum + slopes[input] * mean, 0);
  const jumps = structure.jumps.map((changes) =>
    changes.reduce((sum, { species, amount }) => sum + amount * slopes[species], 0),
  );
  const motion = motionOf(positions, jumps, columns, structure.steady);
  const ridges = knots.slice(1).map((to, at) => ridgeOf(motion, [knots[at], to], origin));
  return { slopes, jumps, ridges };
}
