// The firings of one leap, from their draw to their effect on the counts.

alias Amounts = array<f32, ${speciesCount}>;

const UNLIMITED = 0x7fffffff;

fn drawPoisson(rates: Rates, length: f32) -> Firings {
  var firings: Firings;
  #few reaction ${reactionCount}
    firings[reaction] = nextPoisson(rates[reaction] * length);
  #endfew
  return firings;
}

// What the given firings of each reaction do to each species.
fn changesBy(firings: Rates) -> Amounts {
  var changes: Amounts;
  #over changes
    changes[species] += amount * firings[reaction];
  #endover
  return changes;
}

// How often each reaction can fire before something that it consumes runs out.
fn firingLimits() -> Firings {
  var limits: Firings;
  #each reaction ${reactionCount}
    limits[reaction] = UNLIMITED;
  #endeach
  #over consumptions
    limits[reaction] = min(limits[reaction], path.counts[species] / amount);
  #endover
  return limits;
}

fn isAnyNegative() -> bool {
  var bits = 0;
  #each species ${speciesCount}
    bits |= path.counts[species];
  #endeach
  return bits < 0;
}

// Applies the firings and counts the step, unless they leave a count negative.
fn accept(firings: Firings) -> bool {
  let before = path.counts;
  fireAll(&path, firings);
  let isRejected = isAnyNegative();
  #each species ${speciesCount}
    path.counts[species] = select(path.counts[species], before[species], isRejected);
  #endeach
  rejected += u32(isRejected);
  steps += u32(!isRejected);
  return !isRejected;
}

const PATIENT_PASSES = 128u;

// Applies the firings, and takes back those that leave a count negative (Rathinam and El Samad 2007): an
// eighth of the deficit in a pass, and twice as much each pass after many.
fn applyBounded(drawn: Firings) {
  var firings = drawn;
  fireAll(&path, firings);
  if (!isAnyNegative()) {
    return;
  }
  bounded++;
  for (var iteration = 0u; isAnyNegative() && iteration < PATIENT_PASSES + 32u + REACTIONS; iteration++) {
    let haste = exp2(f32(clamp(iteration, PATIENT_PASSES, PATIENT_PASSES + 30u) - PATIENT_PASSES));
    var undone: Firings;
    #over consumptions
      undone[reaction] = max(undone[reaction], (7 - path.counts[species]) >> 3u);
    #endover
    #each reaction ${reactionCount}
      undone[reaction] = -min(firings[reaction], i32(min(haste * f32(undone[reaction]), 0x1p30f)));
      firings[reaction] += undone[reaction];
    #endeach
    fireAll(&path, undone);
  }
}
