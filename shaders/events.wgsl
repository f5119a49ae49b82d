// Events as in SBML Level 3 Version 2, section 4.12, without delays and priorities. The host knows
// when a timed event is due and orders it through the timetable; a path carries out the others.

const MOST_EVENTS_AT_ONE_TIME = 10000u;

fn triggersChanged(watched: Path) -> bool {
  let triggers = triggersOf(watched);
  var changed = false;
  #each event ${eventCount}
    changed |= triggers[event] != watched.triggers[event];
  #endeach
  return changed;
}

// Carries out events, first in the model first, until none is waiting.
fn settleEvents(settling: ptr<private, Path>) {
  var waiting: array<bool, ${eventCount}>;
  for (var turn = 0u; turn < MOST_EVENTS_AT_ONE_TIME && status == RUNNING; turn++) {
    let triggers = triggersOf(*settling);
    var first = NONE;
    #each event ${eventCount}
      if (triggers[event] && !(*settling).triggers[event]) {
        // There is room for one set of captured values per event.
        demand(!waiting[event], OUT_OF_RANGE);
        waiting[event] = !IS_TIMED[event];
        capture(settling, event);
      }
      waiting[event] &= triggers[event] || IS_PERSISTENT[event];
      first = min(first, select(NONE, event, waiting[event]));
    #endeach
    (*settling).triggers = triggers;
    if (first == NONE) {
      return;
    }
    #each event ${eventCount}
      waiting[event] &= event != first;
    #endeach
    carryOut(settling, first);
  }
  demand(false, ENDLESS_EVENTS);
}

// Stands in a captured value for one that cannot be assigned.
const UNASSIGNABLE = 0xffffffffu;
const UNREPRESENTABLE = 0xfffffffeu;

fn countFromWhole(count: i32) -> u32 {
  return select(u32(count), UNASSIGNABLE, count < 0);
}

// From 2^21 on, the roundings of a formula in f32 could change the nearest integer.
fn countFromReal(value: Wide) -> u32 {
  let count = countFromWhole(i32(floor(clamp(narrow(value), -1.0, 0x1p22f) + 0.5)));
  let checked = select(count, UNREPRESENTABLE, narrow(value) > 0x1p21f);
  return select(UNASSIGNABLE, checked, value.defined && !isInfinite(value));
}

// Formulas that read a variable were compiled for sizes within this range.
fn variableFromReal(value: Wide) -> u32 {
  let inRange = isZero(value) || abs(value.exponent) < ${variableRange};
  let checked = select(UNREPRESENTABLE, bitcast<u32>(narrow(value)), inRange);
  return select(UNASSIGNABLE, checked, value.defined);
}

// The event that a failed path was carrying out.
@kept var<private> culprit: u32;

fn assignable(word: u32, event: u32) -> u32 {
  culprit = select(culprit, event, status == RUNNING);
  demand(word != UNASSIGNABLE, BAD_ASSIGNMENT);
  demand(word != UNREPRESENTABLE, OUT_OF_RANGE);
  return select(word, 0u, word >= UNREPRESENTABLE);
}

fn assignCount(state: ptr<private, Path>, species: u32, count: i32) {
  (*state).counts[species] = count;
  #if ${hasRealCounts}
  remainders[species] = 0.0;
  #endif
}
