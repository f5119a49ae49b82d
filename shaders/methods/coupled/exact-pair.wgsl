// An exact path coupled to a leaping path, `partner` (Anderson and Higham 2012, algorithm 3), in a
// direct form: a reaction comes at the larger of its two rates, and the path with the smaller
// one sits out the excess.

// As in the direct method, steps come in bursts without a branch. A leap ends between two bursts,
// so lanes need not wait for each other's leaps.
const BURSTS_PER_SEGMENT = ${segmentLength}u / ${burst}u;

@kept var<private> frozenRates: Rates;
@kept var<private> leapEnd: Long;
// Since the last stop.
@kept var<private> leapsDone: u32;

fn startLeap(goal: Stop) {
  frozenRates = propensitiesOf(partner);
  #if ${isControlled}
  leapEnd = controlledEnd(partner, frozenRates, controlsOf(path)[0], goal.moment);
  #else
  leapEnd = select(longSum(now, goal.leapTicks), goal.moment, leapsDone + 1u == goal.leaps);
  #endif
  watchRates(partner, timeUntil(leapEnd));
  mayLeap(frozenRates, max(timeUntil(leapEnd), launch.tickLength));
}

// Says whether that leap was the last before the stop.
fn finishLeap(goal: Stop) -> bool {
  now = leapEnd;
  endLeap(&partner);
  steps++;
  let arrived = !longLess(now, goal.moment);
  leapsDone = select(leapsDone + 1u, 0u, arrived);
  return arrived;
}

fn largerOf(rates: Rates) -> Rates {
  var larger: Rates;
  #each reaction ${reactionCount}
    larger[reaction] = max(rates[reaction], frozenRates[reaction]);
  #endeach
  return larger;
}

// Every reaction is tested, so that the tests need not wait for the choice.
fn fireJointly(rates: Rates, chosen: u32) {
  let chance = nextUniform();
  var exactSitsOut = false;
  var leaperSitsOut = false;
  #each reaction ${reactionCount}
    let excess = rates[reaction] - frozenRates[reaction];
    let point = chance * max(rates[reaction], frozenRates[reaction]);
    exactSitsOut |= (chosen == reaction) & (point < -excess);
    leaperSitsOut |= (chosen == reaction) & (point < excess);
  #endeach
  fire(&path, select(chosen, NO_REACTION, exactSitsOut));
  fire(&partner, select(chosen, NO_REACTION, leaperSitsOut));
}

// Between two leaps, and only then, the clock shows `leapEnd`.
fn advance() -> bool {
  let goal = timetable[stop];
  if (paused.iteration == 0u) {
    if (!longLess(now, leapEnd)) {
      startLeap(goal);
    }
    watchForTinyRates(largerOf(propensitiesOf(path)));
  }
  var span = timeUntil(leapEnd);
  var elapsed = paused.elapsed;
  var arrived = false;
  var burst = paused.iteration;
  for (let last = lastIterationOf(BURSTS_PER_SEGMENT, ${burst}u); burst < last && !arrived && status == RUNNING; burst++) {
    var isGoing = true;
    #few iteration ${burst}
      let rates = propensitiesOf(path);
      let larger = largerOf(rates);
      let total = totalOf(larger);
      let hazard = nextExponential();
      watchRates(path, select(0.0, waitWithin(span - elapsed, hazard, total), isGoing));
      isGoing &= (hazard < total * (span - elapsed)) & areSound(rates);
      elapsed += select(0.0, hazard, isGoing) / select(1.0, total, isGoing);
      fireJointly(rates, select(NO_REACTION, choose(larger), isGoing));
      steps += u32(isGoing);
    #endfew
    demand(areSound(propensitiesOf(path)), BAD_PROPENSITY);
    if (!isGoing && status == RUNNING) {
      arrived = finishLeap(goal);
      if (!arrived) {
        startLeap(goal);
      }
      span = timeUntil(leapEnd);
      elapsed = 0.0;
    }
  }
  if (pauses(!arrived && burst < BURSTS_PER_SEGMENT, burst, elapsed)) {
    return false;
  }
  // A leap under way keeps its last tick.
  passTime(elapsed, longDifference(leapEnd, Long(u32(longLess(now, leapEnd)), 0u)));
  return arrived;
}
