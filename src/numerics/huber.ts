/**
 * Huber's function, plus 1/2: a parabola from -1 to 1, and straight beyond. Its slope is its argument
 * clipped to ±1. This form has no branch to mispredict.
 */
export function huber(argument: number): number {
  const above = argument + 1;
  const below = argument - 1;
  return 0.25 * (above * Math.abs(above) - below * Math.abs(below));
}

/**
 * The change of Huber's function to second order, by central differences with `step`. Its argument has
 * moved by `scale` times `move`, and `excess` is the square of `move` less the mean of that.
 */
export function ridgeNoise(
  argument: number,
  step: number,
  scale: number,
  move: number,
  excess: number,
): number {
  const above = huber(argument + step);
  const below = huber(argument - step);
  const perStep = scale / step;
  const curvature = above + below - 2 * huber(argument);
  return 0.5 * perStep * ((above - below) * move + perStep * curvature * excess);
}
