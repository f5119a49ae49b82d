// The loop of every fixed-step method, which supplies `fn leap(length: f32)`.

// One leap of a network in tables is a segment's work.
const LEAPS_PER_SEGMENT = select(1u, 32u, ${isWrittenOut});

// Since the last stop.
@kept var<private> leapsDone: u32;

fn advance() -> bool {
  let leaps = timetable[stop].leaps;
  let length = timetable[stop].leapLength;
  let before = leapsDone;
  let first = before - paused.iteration;
  let last = min(leaps, first + lastIterationOf(LEAPS_PER_SEGMENT, 1u));
  var isUnfinished = true;
  while (leapsDone < last) {
    #if ${isWrittenOut}
    watchRates(path, length);
    #endif
    leap(length);
    if (status != RUNNING) {
      break;
    }
    leapsDone++;
    #if ${hasStateEvents}
    if (triggersChanged(path)) {
      isUnfinished = false;
      break;
    }
    #endif
  }
  steps += leapsDone - before;
  if (pauses(isUnfinished && leapsDone < min(leaps, first + LEAPS_PER_SEGMENT), leapsDone - first, 0.0)) {
    return false;
  }
  passTime(f32(leapsDone - first) * length, timetable[stop].moment);
  let arrived = leapsDone == leaps;
  leapsDone = select(leapsDone, 0u, arrived);
  return arrived;
}
