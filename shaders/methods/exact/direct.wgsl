// The direct method (Gillespie 1977). A wait that passes the stop is thrown away, which is exact
// because waits have no memory.

const SEGMENT_LENGTH = ${segmentLength}u;

// Steps come in bursts without a branch, in which a path that has halted idles. The random numbers
// then depend on nothing, and a processor works them out while it waits for the propensities.
const BURST = ${burst}u;

// Draws the wait, and says whether a firing ends it before the stop.
fn waits(rates: Rates, span: f32, elapsed: ptr<function, f32>, wasGoing: bool) -> bool {
  let total = totalOf(rates);
  let hazard = nextExponential();
  var isGoing = wasGoing & !isInterrupted();
  let wait = select(0.0, waitWithin(span - *elapsed, hazard, total), isGoing);
  watchRates(path, wait);
  #if ${hasMartingales}
  compensate(rates, wait);
  #endif
  isGoing &= (hazard < total * (span - *elapsed)) & areSound(rates);
  *elapsed += select(0.0, hazard, isGoing) / select(1.0, total, isGoing);
  return isGoing;
}

// Mask j is all ones if the chosen reaction is j or an earlier one. So the steps from each reaction's
// change to the next one's add up to the chosen reaction's change, with no index to look up.
fn stepQuickly(span: f32, elapsed: ptr<function, f32>, wasGoing: bool) -> bool {
  let rates = propensitiesOf(path);
  let isGoing = waits(rates, span, elapsed, wasGoing);
  let sums = runningSums(rates);
  let point = select(0x1p127f, nextUniform() * sums[REACTIONS - 1u], isGoing);
  var masks: array<i32, REACTIONS>;
  #each reaction ${reactionCount}
    masks[reaction] = -i32(select(point < sums[reaction], isGoing, reaction + 1u == REACTIONS));
  #endeach
  #if ${hasBursts}
  addBursts(&path, chosenBy(masks));
  #endif
  #over changeSteps
    path.counts[species] += amount & masks[reaction];
  #endover
  #if ${hasMartingales}
  countFiring(chosenBy(masks));
  #endif
  return isGoing;
}

fn chosenBy(masks: array<i32, REACTIONS>) -> u32 {
  var chosen = i32(NO_REACTION);
  #each reaction ${reactionCount}
    chosen += masks[reaction];
  #endeach
  return u32(chosen);
}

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
    if (careful) {
      for (var iteration = 0u; iteration < BURST; iteration++) {
        let rates = propensitiesOf(path);
        isGoing = waits(rates, span, &elapsed, isGoing);
        let chosen = select(NO_REACTION, chooseCarefully(rates), isGoing);
        #if ${hasMartingales}
        countFiring(chosen);
        #endif
        #if ${hasBursts}
        addBursts(&path, chosen);
        #endif
        fire(&path, chosen);
        fired += u32(isGoing);
      }
    } else {
      #if ${isUnrolled}
      #each iteration ${burst}
        isGoing = stepQuickly(span, &elapsed, isGoing);
        fired += u32(isGoing);
      #endeach
      #else
      for (var iteration = 0u; iteration < BURST; iteration++) {
        isGoing = stepQuickly(span, &elapsed, isGoing);
        fired += u32(isGoing);
      }
      #endif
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
