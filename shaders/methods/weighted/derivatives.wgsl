// The direct method, with the derivatives of the rates at hand. What builds on it supplies
//
//   fn passWait(derivatives: Derivatives, duration: f32)
//   fn fireChosen(chosen: u32, rates: Rates, derivatives: Derivatives)
//
// and keeps its results in the variables from FIRST_KEPT on.

alias Derivatives = array<f32, ${derivativeCount}>;

const FIRST_KEPT = ${firstKept}u;
const SEGMENT_LENGTH = ${segmentLength}u;
const BURST = 4u;

// The CPU says what is wrong with a derivative that is undefined, or whose rate is 0.
fn areUsable(derivatives: Derivatives, rates: Rates) -> bool {
  var usable = true;
  #over rateDerivatives
    usable &= (abs(derivatives[derivative]) < 0x1p100f) & ((rates[reaction] > 0.0) | (derivatives[derivative] == 0.0));
  #endover
  return usable;
}

// Sums over the path of the sizes of terms, and of their errors: for the derivatives in each direction,
// and then for the changes of each output. A term that is mostly error matters only beside the rest.
#if ${isWatched}
@kept var<private> sizes: array<f32, ${watchedSums}>;
@kept var<private> errors: array<f32, ${watchedSums}>;
#endif

fn watchDerivatives(derivatives: Derivatives, rates: Rates, duration: f32) {
  #if ${isWatched}
  let derivativeErrors = derivativeErrorsOf(path);
  #over rateDerivatives
    let weight = select(0.0, duration * inverseSqrt(max(rates[reaction], 0x1p-100f)), rates[reaction] > 0.0);
    sizes[direction] += weight * abs(derivatives[derivative]);
    errors[direction] = min(errors[direction] + weight * derivativeErrors[derivative], 0x1p110f);
  #endover
  #endif
}

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  if (paused.iteration == 0u) {
    watchForTinyRates(propensitiesOf(path));
  }
  var elapsed = paused.elapsed;
  var fired = paused.iteration;
  let last = lastIterationOf(SEGMENT_LENGTH, 1u);
  var isGoing = true;
  var arrived = false;
  while (isGoing && fired < last) {
    for (var iteration = 0u; iteration < BURST; iteration++) {
      isGoing &= !isInterrupted();
      let rates = propensitiesOf(path);
      let derivatives = rateDerivativesOf(path);
      demand(!isGoing | areSound(rates), BAD_PROPENSITY);
      demand(!isGoing | areUsable(derivatives, rates), OUT_OF_RANGE);
      let wasGoing = isGoing & (status == RUNNING);
      let hazard = nextExponential();
      isGoing = wasGoing & (hazard < totalOf(rates) * (span - elapsed));
      arrived |= wasGoing & !isGoing;
      let wait = select(0.0, hazard, isGoing) / select(1.0, totalOf(rates), isGoing);
      let duration = select(wait, span - elapsed, wasGoing & !isGoing);
      watchRates(path, duration);
      watchDerivatives(derivatives, rates, duration);
      passWait(derivatives, duration);
      fireChosen(select(NO_REACTION, choose(rates), isGoing), rates, derivatives);
      elapsed += wait;
      fired += u32(isGoing);
    }
  }
  steps += fired - paused.iteration;
  if (pauses(isGoing && fired < SEGMENT_LENGTH, fired, elapsed)) {
    return false;
  }
  passTime(elapsed, limit);
  #if ${isWatched}
  if (arrived && !longLess(limit, launch.horizon)) {
    #each sum ${watchedSums}
      noteDivergence(valueDivergence(sizes[sum], errors[sum]));
    #endeach
  }
  #endif
  return arrived;
}

// 0 for no reaction.
fn inverseRateOf(rates: Rates, chosen: u32) -> f32 {
  return select(0.0, 1.0 / max(rateOf(rates, chosen), 0x1p-120f), chosen != NO_REACTION);
}
