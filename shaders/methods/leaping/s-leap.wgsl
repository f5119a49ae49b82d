// S-leaping (Lipková et al. 2019) fixes the time, draws the number of firings, and splits it.

fn takeStep(rates: Rates, longest: f32) -> f32 {
  let cap = firingCap(rates);
  var length = 2.0 * min(proposeLength(rates, rates, 0.0), longest);
  var count = 0;
  var isDone = false;
  for (var attempt = 0u; !isDone && attempt < MOST_ATTEMPTS; attempt++) {
    length *= 0.5;
    count = nextPoisson(totalOf(rates) * length);
    isDone = count == 0 || accept(split(min(count, cap), rates));
  }
  if (count == 0) {
    length += exactStep(rates, longest - length);
  }
  // The paper draws a fresh gamma time, which forgets that more firings lay within the step.
  if (count > cap) {
    let before = nextGamma(f32(cap));
    length *= before / (before + nextGamma(f32(count - cap + 1)));
  }
  return length;
}
