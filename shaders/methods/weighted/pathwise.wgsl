// The regularised pathwise derivative (Sheppard, Rathinam and Khammash 2012).

// For each direction, the derivative of every reaction's own clock, and of the last firing's time.
@kept var<private> lags: array<Rates, ${directionCount}>;
@kept var<private> shifts: array<f32, ${directionCount}>;

fn passWait(derivatives: Derivatives, duration: f32) {
  #over rateDerivatives
    lags[direction][reaction] += duration * derivatives[derivative];
  #endover
}

fn fireChosen(chosen: u32, rates: Rates, derivatives: Derivatives) {
  let inverse = inverseRateOf(rates, chosen);
  let before = integrandsOf(path);
  fire(&path, chosen);
  let after = integrandsOf(path);
  #if ${isWatched}
  let integrandErrors = integrandErrorsOf(path);
  #each integrand ${integrandCount}
    sizes[${directionCount} + integrand] += abs(after[integrand] - before[integrand]);
    errors[${directionCount} + integrand] += select(integrandErrors[integrand], 0.0, chosen == NO_REACTION);
  #endeach
  #endif
  #each direction ${directionCount}
    let shift = -rateOf(lags[direction], chosen) * inverse;
    #each reaction ${reactionCount}
      let lag = lags[direction][reaction] + rates[reaction] * shift;
      lags[direction][reaction] = select(lag, 0.0, reaction == chosen);
    #endeach
    shifts[direction] += shift;
    let weight = select(0.0, shifts[direction], nextOutput > 0u);
    #each integrand ${integrandCount}
      let place = FIRST_KEPT + direction * ${integrandCount}u + integrand;
      path.variables[place] -= (after[integrand] - before[integrand]) * weight;
    #endeach
  #endeach
  // One firing must show in the difference of two f32.
  #each integrand ${integrandCount}
    demand(abs(after[integrand]) < 0x1p100f, OUT_OF_RANGE);
  #endeach
  #each species ${speciesCount}
    demand(path.counts[species] < 1 << 20u, OUT_OF_RANGE);
  #endeach
}
