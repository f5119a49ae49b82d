// Tau-leaping with critical reactions and an exact fallback (Cao, Gillespie and Petzold 2006).

@kept var<private> exactStepsLeft: u32;

// A rejected leap's length, halved. Trying again takes an iteration of its own, so that no lane waits.
@kept var<private> retryLength: f32;

fn tryToLeap(rates: Rates, longest: f32) -> f32 {
  let limits = firingLimits();
  var leaping: Rates;
  var critical: Rates;
  #each reaction ${reactionCount}
    critical[reaction] = select(0.0, rates[reaction], limits[reaction] < ${critical});
    leaping[reaction] = rates[reaction] - critical[reaction];
  #endeach
  let proposal = select(proposeLength(rates, leaping, 0.0), retryLength, retryLength > 0.0);
  retryLength = 0.0;
  if (totalOf(rates) * min(proposal, 0x1p60f) < ${leastFirings}) {
    exactStepsLeft = ${exactSteps}u;
    return 0.0;
  }

  var length = min(proposal, longest);
  let halved = 0.5 * length;
  var chosen = NO_REACTION;
  if (totalOf(critical) > 0.0) {
    let wait = waitAt(totalOf(critical));
    watchForTinyRates(critical);
    chosen = select(NO_REACTION, choose(critical), wait <= length);
    length = min(length, wait);
  }
  var firings = drawPoisson(leaping, length);
  #each reaction ${reactionCount}
    firings[reaction] += i32(chosen == reaction);
  #endeach
  let isAccepted = accept(firings);
  retryLength = select(halved, 0.0, isAccepted);
  return select(0.0, length, isAccepted);
}

fn takeStep(rates: Rates, longest: f32) -> f32 {
  var length = longest;
  if (exactStepsLeft == 0u && totalOf(rates) > 0.0) {
    length = tryToLeap(rates, longest);
  }
  if (exactStepsLeft > 0u) {
    exactStepsLeft--;
    length = exactStep(rates, longest);
  }
  return length;
}
