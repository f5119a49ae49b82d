// The loop of every method that chooses its steps. The method supplies
//
//   fn takeStep(rates: Rates, longest: f32) -> f32
//
// which changes the counts by one step, counts it, and gives its length.

const EPSILON = f32(${epsilon});
const ITERATIONS_PER_SEGMENT = 32u;

// A rejected leap is halved, and a leap without firings is never rejected.
const MOST_ATTEMPTS = 100u;

// A wait for one firing.
fn waitAt(total: f32) -> f32 {
  let hazard = nextExponential();
  return select(FOREVER, hazard / max(total, NEVER), total > 0.0);
}

// One step of the direct method. A wait that passes `longest` is thrown away.
fn exactStep(rates: Rates, longest: f32) -> f32 {
  let wait = waitAt(totalOf(rates));
  let fires = wait <= longest;
  watchForTinyRates(rates);
  fire(&path, select(NO_REACTION, choose(rates), fires));
  steps += u32(fires);
  exactSteps += u32(fires);
  return min(wait, longest);
}

// No step rule sees rates that vary with time. So a panel is cut into 1/ε equal parts, in each of
// which the signals keep their middle value. Gives the time left in this part.
fn holdSignals(left: f32) -> f32 {
  let part = timetable[stop - 1u].panelLength / ceil(1.0 / EPSILON);
  let partsAfter = max(0.0, ceil(left / part - 0x1p-10f) - 1.0);
  followSignals(&path, (partsAfter + 0.5) * part);
  return left - partsAfter * part;
}

fn advance() -> bool {
  let moment = timetable[stop].moment;
  var arrived = false;
  var isGoing = true;
  var iteration = paused.iteration;
  for (let last = lastIterationOf(ITERATIONS_PER_SEGMENT, 1u); isGoing && iteration < last; iteration++) {
    let left = timeUntil(moment);
    var longest = left;
    #if ${hasVaryingRates}
    longest = holdSignals(left);
    #endif
    let rates = propensitiesOf(path);
    demand(areSound(rates), BAD_PROPENSITY);
    if (status == RUNNING) {
      let most = ${firingLimit}.0 * 0.5 / max(totalOf(rates), 0x1p-90f);
      let start = path;
      let length = takeStep(rates, min(longest, most));
      watchRates(start, length);
      arrived = length >= left * (1.0 - 0x1p-20f);
      passTime(length, moment);
      endLeap(&path);
    }
    isGoing = !arrived && status == RUNNING;
    isGoing &= !isInterrupted();
  }
  if (pauses(isGoing && iteration < ITERATIONS_PER_SEGMENT, iteration, 0.0)) {
    return false;
  }
  followSignals(&path, timeUntil(moment));
  return arrived;
}
