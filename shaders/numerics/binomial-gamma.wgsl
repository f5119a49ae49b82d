// Binomial and gamma draws. They build on poisson.wgsl.

// ln(1 - x) for x up to a half, without the cancellation at small x.
fn logOfOneMinus(x: f32) -> f32 {
  let y = x / (2.0 - x);
  let series = -2.0 * y * (1.0 + y * y * (1.0 / 3.0 + y * y * 0.2));
  return select(log(1.0 - x), series, x < 0.125);
}

// As for a small Poisson mean, and within as few iterations.
fn smallBinomialOf(trials: f32, chance: f32, word: u32) -> i32 {
  let point = uniformOf(~word);
  let mean = trials * chance;
  let odds = chance / (1.0 - chance);
  let hazard = -trials * logOfOneMinus(chance);
  var tail = oneMinusExp(hazard);
  var mass = exp(-hazard);
  var count = 0.0;
  while (point < tail && count < trials && (count < mean || point < 2.0 * mass * mean)) {
    mass *= odds * (trials - count) / (count + 1.0);
    count += 1.0;
    tail -= mass;
  }
  return i32(count);
}

// The expansion of Giles and Beentjes (2024).
fn largeBinomialOf(trials: f32, chance: f32, word: u32) -> i32 {
  let w = normalOf(word);
  let square = w * w;
  let mean = trials * chance;
  let both = chance * (1.0 - chance);
  let skew = 1.0 - 2.0 * chance;
  let inverseRoot = inverseSqrt(trials * both);
  let third = skew * (2.0 + both) * (square * (7.0 + 3.0 * square) - 16.0) * (1.0 / 1620.0);
  let second = w * (14.0 * both - 2.0 - square * (1.0 + 2.0 * both)) * (1.0 / 72.0);
  let first = (2.0 + 2.0 * chance + skew * square) * (1.0 / 6.0);
  let shift = inverseRoot * (w * trials * both + second + inverseRoot * third) + first;
  let whole = floor(mean);
  return i32(whole) + i32(floor(mean - whole + shift));
}

// How many of the trials fall to `share` and not to `rest`. The smaller keeps its digits.
fn nextShare(trials: i32, share: f32, rest: f32) -> i32 {
  let chance = max(0.0, min(share, rest)) / max(share + rest, 0x1p-120f);
  let word = nextWord();
  var count = 0;
  if (f32(trials) * chance < SMALL_POISSON_MEAN) {
    count = smallBinomialOf(f32(trials), chance, word);
  } else {
    count = clamp(largeBinomialOf(f32(trials), chance, word), 0, trials);
  }
  return select(count, trials - count, share > max(rest, 0.0));
}

// Marsaglia and Tsang (2000), for a shape from 1. Their test is rid of the terms that cancel.
// Each try succeeds 19 times in 20.
fn nextGamma(shape: f32) -> f32 {
  let centre = shape - 1.0 / 3.0;
  let scale = inverseSqrt(9.0 * centre);
  var y = 0.0;
  var isDone = false;
  for (var tries = 0u; !isDone && tries < 64u; tries++) {
    y = max(scale * normalOf(nextWord()), -1.0);
    let series = y * y * y * y * (0.25 - y * (0.2 - y * (1.0 / 6.0 - y * (1.0 / 7.0 - y * 0.125))));
    let whole = y * (1.0 - y * (0.5 - y * (1.0 / 3.0))) - log(max(1.0 + y, 0x1p-100f));
    isDone = nextExponential() > 3.0 * centre * select(whole, series, abs(y) < 0.2);
  }
  return centre * (1.0 + y) * (1.0 + y) * (1.0 + y);
}
