// Girsanov's likelihood ratio. The two parts of a step cancel on average, so the sum stays small.

fn passWait(slopes: Slopes, duration: f32) {
  #over rateSlopes
    path.variables[FIRST_KEPT + direction] -= duration * slopes[slope];
  #endover
}

fn fireChosen(chosen: u32, rates: Rates, slopes: Slopes) {
  let inverse = inverseRateOf(rates, chosen);
  #over rateSlopes
    path.variables[FIRST_KEPT + direction] += select(0.0, slopes[slope] * inverse, chosen == reaction);
  #endover
  fire(&path, chosen);
}
