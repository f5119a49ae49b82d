// A leap that takes the share WEIGHT of its mean from the rates at its end: all of it (Rathinam et
// al. 2003), or half, by the trapezoidal rule (Cao and Petzold 2005).

const WEIGHT = f32(${weight});

fn leap(length: f32) {
  var rates = propensitiesOf(path);
  if (!mayLeapImplicitly(rates, length)) {
    return;
  }
  #if ${hasRealCounts}
  let start = amountsOf(path);
  rates = clampedRates(start);
  #else
  let start = wholeAmounts();
  #endif
  // The laws need not be 0 where the rates are, as on a path that has stopped.
  if (totalOf(rates) == 0.0) {
    return;
  }
  var drawn = drawPoisson(rates, length);
  var known = lawsAt(path, start);
  #each reaction ${reactionCount}
    known[reaction] = f32(drawn[reaction]) - WEIGHT * length * known[reaction];
  #endeach
  let firings = solveImplicit(start, known, WEIGHT * length);
  if (status != RUNNING) {
    return;
  }
  #if ${hasRealCounts}
  moveBy(changesBy(firings));
  #else
  #each reaction ${reactionCount}
    drawn[reaction] = max(0, i32(floor(firings[reaction] + 0.5)));
  #endeach
  applyBounded(drawn);
  #endif
  endLeap(&path);
}
