// The pair of methods/coupled/exact-pair.wgsl, with the larger of each reaction's two rates in the tree
// of rates.wgsl. A leap's start works out every rate, and a firing only those that it changes.

@kept var<private> leapEnd: Long;
// Since the last stop.
@kept var<private> leapsDone: u32;

#if ${isControlled}
// As `speciesLength` in leaping/tau-selection/species-length.wgsl. `changeScaleAt` is generated.
fn controlledLength() -> f32 {
  var inverseLength = NEVER;
  for (var place = 0u; place < ${scaleCount}u; place++) {
    let movers = listOf(${moversStart}u, place);
    var drift = 0.0;
    var spread = 0.0;
    for (var at = movers.x; at < movers.y; at += 2u) {
      let amount = bitcast<f32>(tables[at + 1u]);
      let rate = nodeAt(FROZEN_RATES, tables[at]);
      drift += amount * rate;
      spread += amount * amount * rate;
    }
    let bound = max(controlsOf(path)[0] * changeScaleAt(partner, place).x, 1.0);
    inverseLength = max(inverseLength, inverseLengthOf(bound, drift, spread, 0.0));
  }
  return 1.0 / inverseLength;
}
#endif

fn startLeap() {
  // Of the rates and of their divergences.
  var totals = vec2f();
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    let law = checkedLawAt(partner, reaction);
    setNode(FROZEN_RATES, reaction, law.x);
    totals += law;
  }
  refreshRates();
  let moment = timetable[stop].moment;
  #if ${isControlled}
  leapEnd = endAfter(controlledLength(), moment);
  #else
  leapEnd = select(longSum(now, timetable[stop].leapTicks), moment, leapsDone + 1u == timetable[stop].leaps);
  #endif
  #if ${hasWatchedRates}
  noteDivergence(timeUntil(leapEnd) * totals.y);
  #endif
  demand(areRatesSound, BAD_PROPENSITY);
  demand(totals.x < ${firingLimit}.0 / max(timeUntil(leapEnd), launch.tickLength), OUT_OF_RANGE);
}

// Resets negative counts as `endLeap` in leaping/leap.wgsl does, and says whether the stop is reached.
fn finishLeap() -> bool {
  var least = 0;
  for (var species = 0u; species < speciesCount(); species++) {
    let count = stateAt(SECOND_COUNTS + species);
    least = min(least, select(0, count, species < ${ownSpeciesCount}u));
    setState(SECOND_COUNTS + species, max(count, 0));
    demandCountInRange(max(count, 0));
  }
  clamped += u32(least < 0);
  now = leapEnd;
  steps++;
  let arrived = !longLess(now, timetable[stop].moment);
  leapsDone = select(leapsDone + 1u, 0u, arrived);
  return arrived;
}

fn fireJointly(reaction: u32) {
  let rate = checkedLawAt(path, reaction).x;
  let frozen = nodeAt(FROZEN_RATES, reaction);
  let point = nextUniform() * max(rate, frozen);
  if (point >= rate - frozen) {
    let changes = listOf(${changesStart}u, reaction);
    for (var at = changes.x; at < changes.y; at += 2u) {
      let place = SECOND_COUNTS + tables[at];
      setState(place, stateAt(place) + bitcast<i32>(tables[at + 1u]));
    }
  }
  if (point >= frozen - rate) {
    fire(reaction);
  }
  steps++;
}

// Between two leaps, and only then, the clock shows `leapEnd`.
fn advance() -> bool {
  areRatesSound = true;
  if (!longLess(now, leapEnd)) {
    startLeap();
  }
  let span = timeUntil(leapEnd);
  var elapsed = 0.0;
  for (var iteration = 0u; iteration < FIRINGS_PER_SEGMENT && status == RUNNING; iteration++) {
    let total = nodeAt(RATES, 1u);
    let hazard = nextExponential();
    watchWait(waitWithin(span - elapsed, hazard, total));
    if (hazard >= total * (span - elapsed)) {
      return finishLeap();
    }
    elapsed += hazard / total;
    fireJointly(chooseLeaf(RATES));
    demand(areRatesSound, BAD_PROPENSITY);
  }
  // A leap under way keeps its last tick.
  passTime(elapsed, longDifference(leapEnd, Long(u32(longLess(now, leapEnd)), 0u)));
  return false;
}
