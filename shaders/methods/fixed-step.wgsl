// The loop of every fixed-step method, which supplies `fn leap(length: f32)`.

// One leap of a network in tables is a stretch's work.
const LEAPS_PER_STRETCH = select(1u, 32u, ${isWrittenOut});

// Since the last stop.
@kept var<private> leapsDone: u32;

fn advance() -> bool {
  let leaps = timetable[stop].leaps;
  let length = timetable[stop].leapLength;
  let before = leapsDone;
  let last = min(leaps, before + LEAPS_PER_STRETCH);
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
      break;
    }
    #endif
  }
  steps += leapsDone - before;
  passTime(f32(leapsDone - before) * length, timetable[stop].moment);
  let arrived = leapsDone == leaps;
  leapsDone = select(leapsDone, 0u, arrived);
  return arrived;
}
