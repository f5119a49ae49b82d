// Events as in SBML Level 3 Version 2, section 4.12, without delays and priorities. The host knows
// when a timed event is due and orders it through the timetable; a path carries out the others.

const MOST_EVENTS_AT_ONE_TIME = 10000u;

fn triggersChanged(watched: Path) -> bool {
  watchTriggers(watched);
  let triggers = triggersOf(watched);
  var changed = false;
  #each event ${eventCount}
    changed |= triggers[event] != watched.triggers[event];
  #endeach
  return changed;
}

// Carries out events, first in the model first, until none is waiting.
fn settleEvents(settling: ptr<private, Path>) {
  #if ${hasClock}
  (*settling).variables[${clockVariable}] = longToReal(now) * launch.tickLength;
  #endif
  var waiting: array<bool, ${eventCount}>;
  for (var iteration = 0u; iteration < MOST_EVENTS_AT_ONE_TIME && status == RUNNING; iteration++) {
    #if ${hasTimers}
    updateSigns(settling);
    #endif
    watchTriggers(*settling);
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
      #if ${hasTimers}
      if (endFirstPhase()) {
        continue;
      }
      #endif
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

// Every path of a replicate has the same key, so that coupled paths round alike.
@kept var<private> roundingKey: vec2u;

fn roundingUniform(stream: u32, execution: u32) -> f32 {
  return f32(philox(vec4u(stream, execution, 0u, 1u), roundingKey).x >> 8u) * 0x1p-24f;
}

// A number of molecules before rounding. `error` bounds what f32 has done to it, and `fault` is 0 or
// the word that stands for a value that cannot be assigned.
struct Unrounded {
  whole: i32,
  part: f32,
  error: f32,
  fault: u32,
}

// A count may lie up to half a molecule below 0.
fn atLeastZero(value: Unrounded) -> Unrounded {
  let isNegative = f32(value.whole) + value.part < 0.0;
  let fault = select(value.fault, UNASSIGNABLE, f32(value.whole) + value.part < -0.5);
  return Unrounded(select(value.whole, 0, isNegative), select(value.part, 0.0, isNegative), value.error, fault);
}

// Past `largest`, the roundings of a formula in f32 could add up to a molecule.
fn unrounded(value: Wide, largest: f32) -> Unrounded {
  let real = clamp(narrow(value), -0x1p30f, 0x1p30f);
  let checked = select(0u, UNREPRESENTABLE, abs(real) > largest);
  let fault = select(UNASSIGNABLE, checked, value.defined && !isInfinite(value));
  return Unrounded(i32(floor(real)), real - floor(real), ROUNDING * abs(real), fault);
}

// One step of systematic rounding, as in src/backends/javascript/path/rounding.ts. Gives the change to `total`.
fn roundingStep(total: f32, error: f32, carry: ptr<function, f32>, isRounded: ptr<function, bool>) -> f32 {
  let isWhole = abs(total - round(total)) <= error;
  let whole = select(floor(*carry + total), round(total), isWhole);
  *carry += select(total - whole, 0.0, isWhole);
  *isRounded |= !isWhole;
  return whole - total;
}

fn wholeOf(value: Unrounded, part: f32) -> i32 {
  return value.whole + i32(round(part));
}

#if ${hasRealCounts}
// A real count is captured as an f32.
fn countFromReal(value: Wide) -> u32 {
  let fault = atLeastZero(unrounded(value, 0x1p24f)).fault;
  return select(fault, bitcast<u32>(abs(max(narrow(value), 0.0))), fault == 0u);
}
#endif

// Formulas that read a variable were compiled for sizes within this range.
fn variableFromReal(value: Wide) -> u32 {
  let inRange = isZero(value) || abs(value.exponent) < ${variableRange};
  let checked = select(UNREPRESENTABLE, bitcast<u32>(narrow(value)), inRange);
  return select(UNASSIGNABLE, checked, value.defined);
}

// The event that a failed path was carrying out.
@kept var<private> culprit: u32;

fn assignable(word: u32, event: u32) -> u32 {
  #if ${isTabled}
  areRatesFresh = false;
  #endif
  culprit = select(culprit, event, status == RUNNING);
  demand(word != UNASSIGNABLE, BAD_ASSIGNMENT);
  demand(word != UNREPRESENTABLE, OUT_OF_RANGE);
  return select(word, 0u, word >= UNREPRESENTABLE);
}

fn assignCount(state: ptr<private, Path>, species: u32, word: u32) {
  #if ${hasRealCounts}
  let amount = bitcast<f32>(word);
  (*state).counts[species] = i32(round(amount));
  remainders[species] = amount - round(amount);
  #elif ${isTabled}
  setState((*state).start + species, i32(word));
  demandCountInRange(i32(word));
  #else
  (*state).counts[species] = i32(word);
  #endif
}
