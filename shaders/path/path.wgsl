// The state of one path, and what every method asks of it. The functions that depend on the model
// are generated: propensitiesOf, noneNegative, fire, fireAll and those of events and outputs.

const REACTIONS = ${reactionCount}u;
// Firing it changes nothing.
const NO_REACTION = REACTIONS;
const LARGEST_TOTAL = 0x1p120f;

alias Counts = array<i32, ${speciesCount}>;
alias Rates = array<f32, ${reactionCount}>;
alias Firings = array<i32, ${reactionCount}>;

struct Path {
  // Integers, since an f32 count ignores single events from 2^24 on.
  counts: Counts,
  // What events assign, then the signals that the timetable supplies.
  variables: array<f32, ${variableCount}>,
  // Each trigger's last value, and what each assignment was worth when its event was triggered.
  triggers: array<bool, ${eventCount}>,
  captured: array<u32, ${assignmentCount}>,
  #if ${holdsConstants}
  // The parameter set's parameters, with all that follows from them alone worked out in f64.
  constants: array<u32, ${constantCount}>,
  #endif
}

fn runningSums(rates: Rates) -> Rates {
  var sums: Rates;
  var total = 0.0;
  #each reaction ${reactionCount}
    total = select(total + rates[reaction], rates[reaction], reaction == 0u);
    sums[reaction] = total;
  #endeach
  return sums;
}

fn totalOf(rates: Rates) -> f32 {
  return runningSums(rates)[REACTIONS - 1u];
}

fn areSound(rates: Rates) -> bool {
  return noneNegative(rates) & (totalOf(rates) < LARGEST_TOTAL);
}

// The limit leaves room for a segment of events or one leap, so no count wraps round unseen.
fn demandCountsInRange(counts: Counts) {
  var largest = 0u;
  #each species ${speciesCount}
    largest = max(largest, bitcast<u32>(counts[species]));
  #endeach
  demand(largest <= ${countLimit}u, OUT_OF_RANGE);
}

// Applies what happens at the present time: the stop's timed event and signals on arrival, then events.
fn settle(settling: ptr<private, Path>, arrived: bool) {
  if (arrived) {
    #if ${hasEvents}
    carryOut(settling, timetable[stop].event);
    #endif
    setSignals(settling, stop);
  }
  #if ${hasEvents}
  settleEvents(settling);
  #endif
  demandCountsInRange((*settling).counts);
}

// Whether a trigger has changed, so that the path must stop for its events.
fn isInterrupted() -> bool {
  #if ${hasStateEvents}
  return triggersChanged(path);
  #else
  return false;
  #endif
}
