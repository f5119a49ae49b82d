// Picks a reaction with probability proportional to its rate.
//
// A running sum in f32 distorts a rate that is tiny beside those before it, and drops it below
// 2^-24 of them. The host therefore puts small rates first. Should a path still meet such a rate,
// it changes for good to a slower choice that is right in any order.

@kept var<private> careful: bool;

fn watchForTinyRates(rates: Rates) {
  let sums = runningSums(rates);
  #each reaction ${reactionCount}
    careful |= (rates[reaction] > 0.0) & (rates[reaction] < 0x1p-16f * sums[reaction]);
  #endeach
}

fn chooseQuickly(rates: Rates) -> u32 {
  let sums = runningSums(rates);
  let point = nextUniform() * sums[REACTIONS - 1u];
  var chosen = 0u;
  #each reaction ${reactionCount}
    chosen += u32(reaction + 1u < REACTIONS && sums[reaction] <= point);
  #endeach
  return chosen;
}

// Each reaction in turn takes the choice from all those before it.
fn chooseCarefully(rates: Rates) -> u32 {
  var chosen = 0u;
  var before = 0.0;
  #few reaction ${reactionCount}
    chosen = select(chosen, reaction, wins(rates[reaction], before));
    before += rates[reaction];
  #endfew
  return chosen;
}

// The total must be positive.
fn choose(rates: Rates) -> u32 {
  var chosen = chooseQuickly(rates);
  if (careful) {
    chosen = chooseCarefully(rates);
  }
  return chosen;
}

fn rateOf(rates: Rates, chosen: u32) -> f32 {
  var rate = 0.0;
  #each reaction ${reactionCount}
    rate = select(rate, rates[reaction], reaction == chosen);
  #endeach
  return rate;
}
