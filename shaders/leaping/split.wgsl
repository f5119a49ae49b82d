// What the methods that count their firings in all have in common (Auger et al. 2006).

// Each chance is taken of a sum made afresh, so that no rate of 0 gets a share.
fn split(count: i32, rates: Rates) -> Firings {
  var after: Rates;
  var sum = 0.0;
  #each step ${reactionCount}
    after[REACTIONS - 1u - step] = sum;
    sum += rates[REACTIONS - 1u - step];
  #endeach
  var firings: Firings;
  var left = count;
  #few reaction ${reactionsButOne}
    firings[reaction] = nextShare(left, rates[reaction], after[reaction]);
    left -= firings[reaction];
  #endfew
  firings[REACTIONS - 1u] = left;
  return firings;
}

// The most firings that seldom use anything up, and with θ = 0 never.
fn firingCap(rates: Rates) -> i32 {
  const THETA = f32(${theta});
  let limits = firingLimits();
  var cap = 0x1p30f;
  #each reaction ${reactionCount}
    let rarity = totalOf(rates) / max(rates[reaction], max(0x1p-40f * totalOf(rates), NEVER));
    let own = (1.0 - THETA + THETA * rarity) * f32(limits[reaction]);
    cap = min(cap, select(cap, own, rates[reaction] > 0.0));
  #endeach
  return max(1, i32(cap));
}
