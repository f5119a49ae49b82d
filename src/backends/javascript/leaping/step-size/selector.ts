// What a rule of tau selection must do, and the formula that all the rules share.

/** A rule for the length of a leap from a path's present state. */
export interface TauSelector {
  /**
   * `rates` are those of the reactions that will leap. Where the number of firings is fixed and
   * the time is drawn, `centring` is 1 over their total, and takes that much noise out.
   */
  propose(rates: Float64Array, centring?: number): number;
}

/** One over the time until the mean or the sd of a change reaches `bound`. */
export function paceOf(bound: number, drift: number, spread: number, centring: number): number {
  const share = 1 / bound;
  const byMean = Math.abs(drift) * share;
  const bySd = (spread - centring * drift * drift) * share * share;
  return bySd > byMean ? bySd : byMean;
}
