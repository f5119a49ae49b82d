// The direct method (Gillespie 1977). A wait that passes the stop is thrown away, which is exact
// because waits have no memory.

const SEGMENT_LENGTH = ${segmentLength}u;

// Steps come in bursts without a branch, in which a path that has halted idles. The random numbers
// then depend on nothing, and a processor works them out while it waits for the propensities.
const BURST = 8u;

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  if (paused.iteration == 0u) {
    watchForTinyRates(propensitiesOf(path));
  }
  var elapsed = paused.elapsed;
  var fired = paused.iteration;
  let last = lastIterationOf(SEGMENT_LENGTH, 1u);
  var isGoing = true;
  while (isGoing && fired < last) {
    for (var iteration = 0u; iteration < BURST; iteration++) {
      let rates = propensitiesOf(path);
      let total = totalOf(rates);
      let hazard = nextExponential();
      isGoing &= !isInterrupted();
      let wait = select(0.0, waitWithin(span - elapsed, hazard, total), isGoing);
      watchRates(path, wait);
      isGoing &= (hazard < total * (span - elapsed)) & areSound(rates);
      elapsed += select(0.0, hazard, isGoing) / select(1.0, total, isGoing);
      let chosen = select(NO_REACTION, choose(rates), isGoing);
      #if ${hasMartingales}
      compensate(rates, wait, chosen);
      #endif
      fire(&path, chosen);
      fired += u32(isGoing);
    }
  }
  steps += fired - paused.iteration;
  if (pauses(isGoing && fired < SEGMENT_LENGTH, fired, elapsed)) {
    return false;
  }
  passTime(elapsed, limit);
  followSignals(&path, span - elapsed);
  // The event may put right a propensity that the last firing has spoilt.
  if (isInterrupted()) {
    return false;
  }
  demand(areSound(propensitiesOf(path)), BAD_PROPENSITY);
  return !isGoing && status == RUNNING;
}
