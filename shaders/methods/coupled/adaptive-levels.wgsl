// The leaping levels of Lester and others (2015). Each path of a pair keeps to its own leaps, and
// the two are advanced to whichever leap ends first.

const ITERATIONS_PER_SEGMENT = 32u;

struct Leap {
  rates: Rates,
  end: Long,
}

@kept var<private> ownLeap: Leap;
#if ${paired}
@kept var<private> partnerLeap: Leap;
#endif

fn leapOf(leaper: Path, control: f32, moment: Long) -> Leap {
  let rates = propensitiesOf(leaper);
  let end = controlledEnd(leaper, rates, control, moment);
  watchRates(leaper, timeUntil(end));
  mayLeap(rates, max(timeUntil(end), launch.tickLength));
  return Leap(rates, end);
}

fn isOver(leap: Leap) -> bool {
  return !longLess(now, leap.end);
}

fn takeStep(moment: Long) {
  if (isOver(ownLeap)) {
    ownLeap = leapOf(path, controlsOf(path)[0], moment);
  }
  var end = ownLeap.end;
  #if ${paired}
  if (isOver(partnerLeap)) {
    partnerLeap = leapOf(partner, controlsOf(path)[1], moment);
  }
  end = longMin(end, partnerLeap.end);
  #endif
  if (status != RUNNING) {
    return;
  }
  #if ${paired}
  leapTogether(ownLeap.rates, partnerLeap.rates, timeUntil(end));
  #else
  fireAll(&path, drawPoisson(ownLeap.rates, timeUntil(end)));
  #endif
  now = end;
  steps++;
  if (isOver(ownLeap)) {
    endLeap(&path);
  }
  #if ${paired}
  if (isOver(partnerLeap)) {
    endLeap(&partner);
  }
  #endif
}

fn advance() -> bool {
  let moment = timetable[stop].moment;
  var iteration = paused.iteration;
  let last = lastIterationOf(ITERATIONS_PER_SEGMENT, 1u);
  for (; iteration < last && longLess(now, moment) && status == RUNNING; iteration++) {
    takeStep(moment);
  }
  let arrived = !longLess(now, moment);
  pauses(!arrived && iteration < ITERATIONS_PER_SEGMENT, iteration, 0.0);
  return arrived;
}
