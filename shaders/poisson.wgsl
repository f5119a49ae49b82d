// Poisson counts by inversion: one word per count, and increasing in it. No lane waits for a retry,
// and a quasi-random point can stand in for the word.

const SMALL_POISSON_MEAN = 16.0;

// Wichura's PPND7 (1988), for the middle of the word's cell. The upper half mirrors the lower.
fn normalOf(word: u32) -> f32 {
  let upper = word >= 0x80000000u;
  let tail = (f32(i32(select(word, ~word, upper))) + 0.5) * WORD_TO_UNIT;
  let depth = 0.5 - tail;
  let r = 0.180625 - depth * depth;
  let central = vec2f(
    depth * (((59.10937472 * r + 159.29113202) * r + 50.434271938) * r + 3.3871327179),
    ((67.1875636 * r + 78.757757664) * r + 17.895169469) * r + 1.0,
  );
  let s = sqrt(-log(tail)) - 1.6;
  let outer = vec2f(
    ((0.17023821103 * s + 1.3067284816) * s + 2.75681539) * s + 1.4234372777,
    (0.12021132975 * s + 0.7370016425) * s + 1.0,
  );
  let ratio = select(outer, central, depth <= 0.425);
  let size = ratio.x / ratio.y;
  return select(-size, size, upper);
}

// 1 - e^-x, without the cancellation at small x.
fn oneMinusExp(x: f32) -> f32 {
  let series = x * (1.0 - x * (0.5 - x * (1.0 / 6.0 - x * (1.0 / 24.0 - x * (1.0 / 120.0)))));
  return select(1.0 - exp(-x), series, x < 0.125);
}

// Walks down the upper tail with the complemented word, which keeps tiny means right.
fn smallPoissonOf(mean: f32, word: u32) -> i32 {
  let chance = uniformOf(~word);
  var tail = oneMinusExp(mean);
  var mass = exp(-mean);
  var count = 0.0;
  // Past the mean the true tail is below mass * mean. That ends the walk, within 64 turns, where
  // rounding has left `tail` stuck above 0.
  while (chance < tail && (count < mean || chance < mass * mean)) {
    count += 1.0;
    mass *= mean / count;
    tail -= mass;
  }
  return i32(count);
}

// The expansion of Giles (2016), one term further. Its law is within 5e-5 of Poisson's in total
// variation at mean 16, and closer by mean^-2 beyond. The mean's whole part is added as an integer.
fn largePoissonOf(mean: f32, word: u32) -> i32 {
  let w = normalOf(word);
  let square = w * w;
  let inverseRoot = inverseSqrt(mean);
  let fourth = w * (671.0 / 38880.0 - square * (137.0 / 38880.0 + square * (23.0 / 17280.0)));
  let third = inverseRoot * fourth - 8.0 / 405.0 + square * (7.0 / 810.0 + square * (1.0 / 270.0));
  let second = inverseRoot * third - w * (2.0 + square) * (1.0 / 72.0);
  let shift = w * mean * inverseRoot + 1.0 / 3.0 + square * (1.0 / 6.0) + inverseRoot * second;
  let whole = floor(mean);
  return max(0, i32(whole) + i32(floor(mean - whole + shift)));
}

// For a mean from 0 to 2^30.
fn poissonOf(mean: f32, word: u32) -> i32 {
  var count = 0;
  if (mean < SMALL_POISSON_MEAN) {
    count = smallPoissonOf(mean, word);
  } else {
    count = largePoissonOf(mean, word);
  }
  return count;
}

fn nextPoisson(mean: f32) -> i32 {
  return poissonOf(mean, nextWord());
}
