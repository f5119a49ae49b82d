// Girsanov's likelihood ratio. The two parts of a step cancel on average, so the sum stays small.

fn passWait(derivatives: Derivatives, duration: f32) {
  #over rateDerivatives
    path.variables[FIRST_KEPT + direction] -= duration * derivatives[derivative];
  #endover
}

fn fireChosen(chosen: u32, rates: Rates, derivatives: Derivatives) {
  let inverse = inverseRateOf(rates, chosen);
  #over rateDerivatives
    path.variables[FIRST_KEPT + direction] += select(0.0, derivatives[derivative] * inverse, chosen == reaction);
  #endover
  fire(&path, chosen);
}
