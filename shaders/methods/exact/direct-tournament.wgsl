// The direct method for a network with more rates than a card has registers. The generated `drawOf`
// works out one rate after another and keeps none: see path/tournament.wgsl.

const SEGMENT_LENGTH = ${segmentLength}u;

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  var elapsed = paused.elapsed;
  var fired = paused.iteration;
  let last = lastIterationOf(SEGMENT_LENGTH, 1u);
  var isGoing = true;
  var isSound = true;
  while (isGoing && fired < last) {
    let draw = drawOf(path);
    let hazard = nextExponential();
    isSound = isSoundDraw(draw);
    isGoing = !isInterrupted();
    watchDraw(draw, select(0.0, waitWithin(span - elapsed, hazard, draw.total), isGoing));
    isGoing &= (hazard < draw.total * (span - elapsed)) & isSound;
    elapsed += select(0.0, hazard, isGoing) / select(1.0, draw.total, isGoing);
    fire(&path, select(NO_REACTION, draw.chosen, isGoing));
    fired += u32(isGoing);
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
  demand(isSound, BAD_PROPENSITY);
  return !isGoing && status == RUNNING;
}
