// The direct method (Gillespie 1977). A wait that passes the stop is thrown away, which is exact
// because waits have no memory.

const STRETCH = ${stretch}u;

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  var rates = propensitiesOf(path);
  watchForTinyRates(rates);
  var elapsed = 0.0;
  var fired = 0u;
  var arrived = false;
  loop {
    let total = totalOf(rates);
    let hazard = nextExponential();
    arrived = hazard >= total * (span - elapsed);
    if (arrived | !areSound(rates)) {
      break;
    }
    elapsed += hazard / total;
    fire(&path, choose(rates));
    rates = propensitiesOf(path);
    fired++;
    #if ${hasStateEvents}
    // The event may put right a propensity that this firing has spoilt.
    if (triggersChanged(path)) {
      rates = Rates();
      break;
    }
    #endif
    if (fired == STRETCH) {
      break;
    }
  }
  steps += fired;
  passTime(elapsed, limit);
  #if ${hasSmoothSignals}
  followSignals(&path, span - elapsed);
  #endif
  demand(areSound(rates), BAD_PROPENSITY);
  return arrived && status == RUNNING;
}
