// The weighted (Kuwahara and Mura 2008) and doubly weighted (Daigle and others 2011) methods. The
// weight is kept as its logarithm, and the host raises it in f64.

const SEGMENT_LENGTH = 64u;

struct Record {
  logWeight: f32,
  #if ${isTuning}
  firings: Rates,
  exposures: Rates,
  #endif
}

// Before the present segment, and within it.
@kept var<private> past: Record;
@kept var<private> recent: Record;

fn joined(left: Record, right: Record) -> Record {
  var sum = left;
  sum.logWeight += right.logWeight;
  #if ${isTuning}
  #each reaction ${reactionCount}
    sum.firings[reaction] += right.firings[reaction];
    sum.exposures[reaction] += right.exposures[reaction];
  #endeach
  #endif
  return sum;
}

#if ${isTuning}
@kept var<private> nearest: f32;
@kept var<private> hasNearest: bool;
@kept var<private> atNearest: Record;

fn noteMargin() {
  let margin = marginOf(path)[0];
  if (!hasNearest || margin >= nearest) {
    nearest = margin;
    atNearest = joined(past, recent);
  }
  hasNearest = true;
}

// In the order of `Tuning` in src/methods/weighted/importance-sampling/definition.ts.
fn channelsOf(state: Path) -> array<i32, ${channelCount}> {
  let reached = reachedOf(state)[0];
  var told = past;
  if (reached == 0.0) {
    told = atNearest;
  }
  var words: array<i32, ${channelCount}>;
  words[0] = bitcast<i32>(reached);
  words[1] = bitcast<i32>(nearest);
  words[2] = bitcast<i32>(told.logWeight);
  #over order
    words[3 + source] = bitcast<i32>(told.firings[reaction]);
    words[3 + ${reactionCount} + source] = bitcast<i32>(told.exposures[reaction]);
  #endover
  return words;
}
#else
fn channelsOf(state: Path) -> array<i32, 2> {
  return array(bitcast<i32>(reachedOf(state)[0]), bitcast<i32>(past.logWeight));
}
#endif

fn biasedBy(biases: Rates, rates: Rates) -> Rates {
  var biased: Rates;
  #each reaction ${reactionCount}
    biased[reaction] = biases[reaction] * rates[reaction];
  #endeach
  return biased;
}

// Sums are taken over a short segment from zero, so that f32 loses none of their terms.
fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  let biases = biasesOf(path);
  var largestBias = 1.0;
  #each reaction ${reactionCount}
    largestBias = max(largestBias, biases[reaction]);
  #endeach
  if (paused.iteration == 0u) {
    watchForTinyRates(biasedBy(biases, propensitiesOf(path)));
  }
  var elapsed = paused.elapsed;
  var arrived = false;
  var isGoing = true;
  var iteration = paused.iteration;
  for (let last = lastIterationOf(SEGMENT_LENGTH, 1u); isGoing && iteration < last; iteration++) {
    let rates = propensitiesOf(path);
    let biased = biasedBy(biases, rates);
    demand(areSound(rates) & areSound(biased), BAD_PROPENSITY);
    let total = select(totalOf(rates), totalOf(biased), ${isDouble});
    let hazard = nextExponential();
    let fires = (hazard < total * (span - elapsed)) & (status == RUNNING);
    let wait = select(max(0.0, span - elapsed), hazard / select(1.0, total, fires), fires);
    // A reaction that is made to fire more often passes on its error more often.
    watchRates(path, wait * largestBias);
    let chosen = select(NO_REACTION, choose(biased), fires);
    #if ${isDouble}
    recent.logWeight += wait * totalOf(biasedBy(excessesOf(path), rates));
    let duration = wait;
    #else
    let duration = f32(fires) / select(1.0, totalOf(biased), fires);
    #endif
    #if ${isTuning}
    #each reaction ${reactionCount}
      recent.exposures[reaction] += rates[reaction] * duration;
    #endeach
    noteMargin();
    #each reaction ${reactionCount}
      recent.firings[reaction] += f32(chosen == reaction);
    #endeach
    #endif
    recent.logWeight -= rateOf(logBiasesOf(path), chosen);
    if (fires && !${isDouble}) {
      recent.logWeight += logarithm(totalOf(biased) / total);
    }
    elapsed += select(0.0, wait, fires);
    #if ${hasBursts}
    addBursts(&path, chosen);
    #endif
    fire(&path, chosen);
    steps += u32(fires);
    arrived = !fires;
    isGoing = fires & !triggersChanged(path);
  }
  if (pauses(isGoing && iteration < SEGMENT_LENGTH, iteration, elapsed)) {
    return false;
  }
  past = joined(past, recent);
  recent = Record();
  passTime(elapsed, limit);
  return arrived && status == RUNNING;
}
