// An exact path coupled to a tau path, `partner` (Anderson and Higham 2012, algorithm 3), in a
// direct form: a reaction comes at the larger of its two rates, and the path with the smaller
// one sits out the excess.

const STRETCH = ${stretch}u;

@kept var<private> frozenRates: Rates;
@kept var<private> leapEnd: Long;
@kept var<private> isLeaping: bool;
// Since the last stop.
@kept var<private> leapsDone: u32;

fn startLeap() {
  frozenRates = propensitiesOf(partner);
  mayLeap(frozenRates, timetable[stop].leapLength);
  let isLast = leapsDone + 1u == timetable[stop].leaps;
  leapEnd = select(longSum(now, timetable[stop].leapTicks), timetable[stop].moment, isLast);
  isLeaping = true;
}

// Says whether that leap was the last before the stop.
fn finishLeap() -> bool {
  now = leapEnd;
  endLeap(&partner);
  isLeaping = false;
  leapsDone++;
  let arrived = leapsDone == timetable[stop].leaps;
  leapsDone = select(leapsDone, 0u, arrived);
  return arrived;
}

fn largerOf(rates: Rates) -> Rates {
  var larger: Rates;
  #each reaction ${reactionCount}
    larger[reaction] = max(rates[reaction], frozenRates[reaction]);
  #endeach
  return larger;
}

fn fireJointly(rates: Rates, larger: Rates) {
  let chosen = choose(larger);
  let exact = rateOf(rates, chosen);
  let frozen = rateOf(frozenRates, chosen);
  let alone = wins(abs(exact - frozen), min(exact, frozen));
  if (!alone || exact > frozen) {
    fire(&path, chosen);
  }
  if (!alone || exact < frozen) {
    fire(&partner, chosen);
  }
}

fn advance() -> bool {
  if (!isLeaping) {
    startLeap();
  }
  let span = timeUntil(leapEnd);
  var rates = propensitiesOf(path);
  watchForTinyRates(largerOf(rates));
  var elapsed = 0.0;
  var fired = 0u;
  var leapIsOver = false;
  while (fired < STRETCH && status == RUNNING) {
    let larger = largerOf(rates);
    let total = totalOf(larger);
    let hazard = nextExponential();
    leapIsOver = hazard >= total * (span - elapsed);
    if (leapIsOver | !areSound(rates)) {
      break;
    }
    elapsed += hazard / total;
    fireJointly(rates, larger);
    rates = propensitiesOf(path);
    fired++;
  }
  steps += fired;
  passTime(elapsed, leapEnd);
  demand(areSound(rates), BAD_PROPENSITY);
  return leapIsOver && status == RUNNING && finishLeap();
}
