// How much rounding a run on a 32-bit backend may hold.
//
// If rates a are off by e, the chi-squared divergence of a path's distribution from the true one is about the
// integral over time of the sum of e²/a. No output's mean then moves by more than its standard
// deviation times the root of that (Chapman and Robbins 1951). Summed over all the paths of a run,
// the divergence is therefore the square of a bound on the bias, in standard errors.

/** Half a standard error, if every operation errs as far as it may and all err the same way. */
export const MOST_DIVERGENCE = 1 / 4;

/** `Tallies.divergence` is a whole number, in which this value stands for 1. */
export const DIVERGENCE_UNITS = 2 ** 32;
