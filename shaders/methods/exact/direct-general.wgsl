// The direct method for rates that vary in time, for delayed reactions and for timers.
//
// Varying rates are thinned (Lewis and Shedler 1979): candidates come at a rate that bounds the
// total over the panel, and fire with the true rates at their own time. Delays take the rejection
// form (Anderson 2007, algorithm 4): a wait that passes a completion is thrown away.

// One candidate, completion or arrival; the clock takes each wait as it comes.
fn advance() -> bool {
  let moment = timetable[stop].moment;
  var limit = moment;
  #if ${hasTimers}
  limit = openWindow(longMin(limit, nextCrossing));
  #endif
  let upperBounds = propensityBoundsOf(path);
  #if ${hasTimedRates}
  if (!fitWindow(upperBounds, limit)) {
    return false;
  }
  #endif
  #if ${hasDelays}
  let completion = nextCompletion(limit);
  limit = completion.due;
  #endif

  demand(areSound(upperBounds), BAD_PROPENSITY);
  if (status != RUNNING) {
    return false;
  }
  let bound = totalOf(upperBounds);
  let hazard = nextExponential();
  let reachesLimit = hazard >= bound * timeUntil(limit);
  let wait = waitWithin(timeUntil(limit), hazard, bound);
  #if ${hasMartingales}
  // A wait counts at the rates with which it began, and a candidate adds their change since then.
  let atStart = propensitiesOf(path);
  compensate(atStart, wait - select(1.0 / bound, 0.0, reachesLimit));
  #endif
  if (reachesLimit) {
    now = limit;
  } else {
    passTime(hazard / bound, limit);
  }
  followSignals(&path, timeUntil(moment));
  #if ${hasTimers}
  followTimers();
  #endif
  watchRates(path, wait);

  if (!reachesLimit) {
    tryCandidate(bound);
    return false;
  }
  #if ${hasDelays}
  if (completion.queue != NONE) {
    complete(completion.queue);
    steps++;
    return false;
  }
  #endif
  #if ${hasVaryingRates}
  // A rate that has turned negative brings no candidate to show it.
  ratesUnder(bound);
  #endif
  #if ${hasTimers}
  // A timer with a tiny period must not spin for ever either.
  if (longLess(now, moment)) {
    stepsBefore = longSum(stepsBefore, Long(1u, 0u));
    return false;
  }
  #endif
  return status == RUNNING;
}

// The rates now. One that should touch 0 may come out a rounding below it.
fn ratesUnder(bound: f32) -> Rates {
  var rates = propensitiesOf(path);
  #if ${hasVaryingRates}
  let upperBounds = propensityBoundsOf(path);
  #each reaction ${reactionCount}
    let isRounding = rates[reaction] < 0.0 && rates[reaction] > -0x1p-18f * upperBounds[reaction];
    rates[reaction] = select(rates[reaction], 0.0, isRounding);
  #endeach
  demand(areSound(rates), BAD_PROPENSITY);
  demand(totalOf(rates) <= bound * (1.0 + 0x1p-16f), OUT_OF_RANGE);
  #endif
  return rates;
}

fn tryCandidate(bound: f32) {
  let rates = ratesUnder(bound);
  let total = totalOf(rates);
  #if ${hasMartingales}
  compensate(rates, 1.0 / bound);
  #endif
  if (status != RUNNING || !wins(total, max(bound - total, 0.0))) {
    // A loose bound must not spin for ever, so a refused candidate counts against the limit too.
    stepsBefore = longSum(stepsBefore, Long(1u, 0u));
    return;
  }
  watchForTinyRates(rates);
  let chosen = choose(rates);
  #if ${hasMartingales}
  countFiring(chosen);
  #endif
  #if ${hasBursts}
  addBursts(&path, chosen);
  #endif
  fire(&path, chosen);
  #if ${hasDelays}
  startDelay(chosen);
  #endif
  steps++;
}
