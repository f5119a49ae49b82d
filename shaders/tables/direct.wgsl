// The direct method, with the rates in the tree of rates.wgsl.

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  var elapsed = 0.0;
  areRatesSound = true;
  if (!areRatesFresh) {
    refreshRates();
  }
  demand(areRatesSound, BAD_PROPENSITY);
  for (var iteration = 0u; iteration < FIRINGS_PER_SEGMENT && status == RUNNING; iteration++) {
    let total = nodeAt(RATES, 1u);
    let hazard = nextExponential();
    watchWait(waitWithin(span - elapsed, hazard, total));
    if (hazard >= total * (span - elapsed)) {
      return true;
    }
    elapsed += hazard / total;
    fire(chooseLeaf(RATES));
    steps++;
    #if ${hasStateEvents}
    // The event may put right a propensity that this firing has spoilt.
    if (triggersChanged(path)) {
      areRatesFresh = areRatesSound;
      break;
    }
    #endif
    demand(areRatesSound, BAD_PROPENSITY);
  }
  passTime(elapsed, limit);
  return false;
}
