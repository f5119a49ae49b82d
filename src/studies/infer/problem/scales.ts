// The transforms between an unknown's value and its coordinate (`place`) in the points that
// samplers move.

export interface ParameterScale {
  place(value: number): number;
  value(place: number): number;
  /** The log of the derivative of the value by the coordinate. */
  logJacobian(place: number): number;
}

export const linear: ParameterScale = {
  place: (value) => value,
  value: (place) => place,
  logJacobian: () => 0,
};

export const logarithmic: ParameterScale = {
  place: (value) => Math.log(Math.max(value, Number.MIN_VALUE)),
  value: Math.exp,
  logJacobian: (place) => place,
};

/** Maps the part of a scale between two values onto the whole line, by the logit. */
export function stretched(axis: ParameterScale, bounds: readonly number[]): ParameterScale {
  const [low, high] = bounds.map(axis.place);
  const inner = (place: number): number => low + (high - low) / (1 + Math.exp(-place));
  return {
    place: (value) => Math.log((axis.place(value) - low) / (high - axis.place(value))),
    value: (place) => axis.value(inner(place)),
    logJacobian: (place) =>
      axis.logJacobian(inner(place)) - Math.abs(place) - 2 * Math.log1p(Math.exp(-Math.abs(place))),
  };
}
