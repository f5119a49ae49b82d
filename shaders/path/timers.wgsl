// Timers: variables that grow with the time, and that events reset. See src/compiler/float32/timers.ts.
// `thresholdsOf` is generated.

// A timer had its start value at its origin. An event that assigns it stops it, until `updateSigns`.
@kept var<private> timerStarts: array<f32, ${timerCount}>;
@kept var<private> timerOrigins: array<Long, ${timerCount}>;
@kept var<private> areTimersRunning: array<bool, ${timerCount}>;

// When the next threshold is passed, or beyond the horizon.
@kept var<private> nextCrossing: Long;

// A moment has two phases, so that `t == c` and `t > c` both fire at c. The first is over for all before this.
@kept var<private> firstPhasesUntil: Long;
var<private> isAtThreshold: bool;

// Rates that read a timer are bounded over a window of this length; 0 stands for no limit.
@kept var<private> windowLength: f32;

const NEVER_DUE = Long(0u, 0x80000000u);

fn timerAt(timer: u32, moment: Long) -> f32 {
  return timerStarts[timer] + longToReal(longDifference(moment, timerOrigins[timer])) * launch.tickLength;
}

fn followTimers() {
  #over timers
    path.variables[variable] = timerAt(timer, now);
  #endover
}

fn isNear(due: Long, moment: Long, span: f32) -> bool {
  let gap = select(longDifference(due, moment), longDifference(moment, due), longLess(due, moment));
  return longToReal(gap) <= min(0x1p-21f * longToReal(moment), 0.25 * span * launch.ticksPerTime);
}

// A threshold is rounded to f32, so one that is due within rounding of a stop is due at that stop.
fn dueAfter(origin: Long, span: f32) -> Long {
  let horizon = longToReal(launch.horizon) * launch.tickLength;
  var due = longSum(origin, ticksOf(clamp(span, 0.0, 2.0 * horizon)));
  let last = timetable[stop - u32(longLess(Long(), now))].moment;
  let next = timetable[stop].moment;
  due = select(select(due, next, isNear(due, next, span)), last, isNear(due, last, span));
  return select(due, NEVER_DUE, span > 2.0 * horizon);
}

fn updateSigns(settling: ptr<private, Path>) {
  #over timers
    if (!areTimersRunning[timer]) {
      timerStarts[timer] = (*settling).variables[variable];
      timerOrigins[timer] = now;
      areTimersRunning[timer] = true;
    }
  #endover
  let thresholds = thresholdsOf(*settling);
  let isSecondPhase = longLess(now, firstPhasesUntil);
  nextCrossing = NEVER_DUE;
  isAtThreshold = false;
  #over thresholds
    demand(thresholds[place].defined, OUT_OF_RANGE);
    let span = difference(narrow(thresholds[place]), timerStarts[timer]);
    let due = dueAfter(timerOrigins[timer], span);
    let isAhead = longLess(now, due);
    let isAt = all(now == due) & (span >= 0.0) & !isSecondPhase;
    (*settling).variables[holder] = select(select(1.0, 0.0, isAt), -1.0, isAhead);
    nextCrossing = select(nextCrossing, longMin(nextCrossing, due), isAhead);
    isAtThreshold |= isAt;
  #endover
}

// Says whether any sign is about to change.
fn endFirstPhase() -> bool {
  firstPhasesUntil = longSum(now, Long(1u, 0u));
  return isAtThreshold;
}

// Sets the timers' upper values, and gives the window's end.
fn openWindow(limit: Long) -> Long {
  let isShort = (windowLength > 0.0) & (windowLength < timeUntil(limit));
  let length = longSum(ticksOf(select(0.0, windowLength, isShort)), Long(1u, 0u));
  let end = select(limit, longMin(limit, longSum(now, length)), isShort);
  #over timers
    path.variables[upper] = timerAt(timer, end);
  #endover
  return end;
}

// A window is to hold some candidates, but not many, since its bound may be loose. Says whether this
// one may be used. A bound that is still unsound over the shortest window is the model's fault.
fn fitWindow(upperBounds: Rates, end: Long) -> bool {
  let length = timeUntil(end);
  let bound = select(LARGEST_TOTAL, totalOf(upperBounds), areSound(upperBounds));
  if (length > 256.0 * launch.tickLength && bound > 32.0 / length) {
    windowLength = 0.25 * length;
    return false;
  }
  if (length > 0.0 && bound < 4.0 / length && length >= 0.5 * windowLength) {
    windowLength *= 2.0;
  }
  return true;
}
