// The estimated-midpoint leap (Gillespie 2001).

fn ratesHalfWay(rates: Rates, length: f32) -> Rates {
  let drifts = changesBy(rates);
  var middle = path;
  #each species ${speciesCount}
    middle.counts[species] = max(0, path.counts[species] + i32(0.5 * length * drifts[species]));
  #endeach
  demandCountsInRange(middle.counts);
  watchRates(middle, length);
  return propensitiesOf(middle);
}

fn leap(length: f32) {
  let first = propensitiesOf(path);
  mayLeap(first, length);
  let rates = ratesHalfWay(first, length);
  if (mayLeap(rates, length)) {
    fireAll(&path, drawPoisson(rates, length));
    endLeap(&path);
  }
}
