// The weighted (Kuwahara and Mura 2008) and doubly weighted (Daigle and others 2011) methods. The
// weight is kept as its logarithm, and the host raises it in f64.

const STRETCH = 64u;

@kept var<private> logWeight: f32;
#if ${isTuning}
@kept var<private> nearest: f32;
@kept var<private> hasNearest: bool;
@kept var<private> firings: Firings;
@kept var<private> exposures: Rates;

fn noteMargin() {
  let margin = marginOf(path)[0];
  nearest = select(margin, max(nearest, margin), hasNearest);
  hasNearest = true;
}
#endif

// In the order of `Tuning` in src/methods/estimator-kernels.ts, or else the first and the third.
fn channelsOf(state: Path) -> array<i32, ${channelCount}> {
  var words: array<i32, ${channelCount}>;
  words[0] = bitcast<i32>(reachedOf(state)[0]);
  #if ${isTuning}
  words[1] = bitcast<i32>(nearest);
  words[2] = bitcast<i32>(logWeight);
  #over order
    words[3 + source] = bitcast<i32>(f32(firings[reaction]));
    words[3 + ${reactionCount} + source] = bitcast<i32>(exposures[reaction]);
  #endover
  #else
  words[1] = bitcast<i32>(logWeight);
  #endif
  return words;
}

fn biasedBy(biases: Rates, rates: Rates) -> Rates {
  var biased: Rates;
  #each reaction ${reactionCount}
    biased[reaction] = biases[reaction] * rates[reaction];
  #endeach
  return biased;
}

// Sums are taken over a short stretch from zero, so that f32 loses none of their terms.
fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  let biases = biasesOf(path);
  watchForTinyRates(biasedBy(biases, propensitiesOf(path)));
  var elapsed = 0.0;
  var logRatio = 0.0;
  var exposed: Rates;
  var arrived = false;
  var isGoing = true;
  for (var turn = 0u; isGoing && turn < STRETCH; turn++) {
    let rates = propensitiesOf(path);
    let biased = biasedBy(biases, rates);
    demand(areSound(rates) & areSound(biased), BAD_PROPENSITY);
    let total = select(totalOf(rates), totalOf(biased), ${isDouble});
    let hazard = nextExponential();
    let fires = (hazard < total * (span - elapsed)) & (status == RUNNING);
    let wait = select(max(0.0, span - elapsed), hazard / select(1.0, total, fires), fires);
    let chosen = select(NO_REACTION, choose(biased), fires);
    logRatio -= rateOf(logBiasesOf(path), chosen);
    #if ${isDouble}
    logRatio += wait * totalOf(biasedBy(excessesOf(path), rates));
    let duration = wait;
    #else
    logRatio += logarithm(select(1.0, totalOf(biased), fires) / select(1.0, total, fires));
    let duration = f32(fires) / select(1.0, totalOf(biased), fires);
    #endif
    #if ${isTuning}
    noteMargin();
    #each reaction ${reactionCount}
      firings[reaction] += i32(chosen == reaction);
      exposed[reaction] += rates[reaction] * duration;
    #endeach
    #endif
    elapsed += select(0.0, wait, fires);
    fire(&path, chosen);
    steps += u32(fires);
    arrived = !fires;
    isGoing = fires & !triggersChanged(path);
  }
  logWeight += logRatio;
  #if ${isTuning}
  #each reaction ${reactionCount}
    exposures[reaction] += exposed[reaction];
  #endeach
  #endif
  passTime(elapsed, limit);
  return arrived && status == RUNNING;
}
