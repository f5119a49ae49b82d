// The blended method of Trigo Trindade and Zygalakis (2024). Each rate is split into an exact share
// and one that leaps, by how scarce the reaction's species are.

#if ${isNormal}
// The parts of normal draws not yet fired. Whole firings keep every conservation law.
@kept var<private> unfired: Rates;

fn drawLeaping(rates: Rates, length: f32) -> Firings {
  var firings: Firings;
  #few reaction ${reactionCount}
    let mean = rates[reaction] * length;
    let due = unfired[reaction] + mean + sqrt(mean) * normalOf(nextWord());
    let whole = select(0.0, floor(due + 0.5), mean > 0.0);
    firings[reaction] = i32(whole);
    unfired[reaction] = due - whole;
  #endfew
  return firings;
}
#else
fn drawLeaping(rates: Rates, length: f32) -> Firings {
  return drawPoisson(rates, length);
}
#endif

fn leapingShares() -> Rates {
  var shares: Rates;
  #each reaction ${reactionCount}
    shares[reaction] = 1.0;
  #endeach
  #over participants
    let count = f32(path.counts[species]);
    let share = saturate((count - f32(${low})) / (f32(${high}) - f32(${low})));
    shares[reaction] *= select(share, 1.0, count >= f32(${high}));
  #endover
  return shares;
}

fn takeStep(rates: Rates, longest: f32) -> f32 {
  let shares = leapingShares();
  var leaping: Rates;
  var exact: Rates;
  #each reaction ${reactionCount}
    leaping[reaction] = shares[reaction] * rates[reaction];
    exact[reaction] = (1.0 - shares[reaction]) * rates[reaction];
  #endeach
  let leaps = totalOf(shares) > 0.0 && totalOf(rates) > 0.0;
  let step = select(f32(${mixedStep}), f32(${step}), totalOf(shares) == f32(REACTIONS));
  let limit = select(longest, min(step, longest), leaps);
  let wait = waitAt(totalOf(exact));
  let length = min(wait, limit);
  if (leaps) {
    fireAll(&path, drawLeaping(leaping, length));
  }
  watchForTinyRates(exact);
  fire(&path, select(NO_REACTION, choose(exact), wait < limit));
  steps += u32(leaps || wait < limit);
  exactSteps += u32(!leaps && wait < limit);
  return length;
}
