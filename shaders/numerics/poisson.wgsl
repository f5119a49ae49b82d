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

// A walk down the upper tail, which keeps tiny means right: `tail` is the chance of a greater count.
struct PoissonWalk {
  count: i32,
  mass: f32,
  tail: f32,
}

// Term `k` of a walk without a branch. It counts only while the tail lies above the chance.
fn poissonTerm(walk: PoissonWalk, k: u32, mean: f32, chance: f32) -> PoissonWalk {
  let mass = walk.mass * (mean * (1.0 / f32(k)));
  return PoissonWalk(walk.count + i32(chance < walk.tail), mass, walk.tail - mass);
}

// Past the mean the true tail is below mass * mean. That ends the walk, within 64 iterations, where
// rounding has left `tail` stuck above 0.
fn farPoissonOf(start: PoissonWalk, mean: f32, chance: f32) -> i32 {
  var walk = start;
  while (chance < walk.tail && (f32(walk.count) < mean || chance < walk.mass * mean)) {
    walk = poissonTerm(walk, u32(walk.count) + 1u, mean, chance);
  }
  return walk.count;
}

// The terms come in blocks, since a loop that tests each one spends its time waiting for the test.
fn smallPoissonOf(mean: f32, word: u32) -> i32 {
  let chance = uniformOf(~word);
  let start = PoissonWalk(0, exp(-mean), oneMinusExp(mean));
  var walk = start;
  #each k 4
    walk = poissonTerm(walk, k + 1u, mean, chance);
  #endeach
  if (chance < walk.tail) {
    #each k 24
      walk = poissonTerm(walk, k + 5u, mean, chance);
    #endeach
    if (chance < max(walk.tail, 0x1p-16f * start.tail)) {
      walk.count = farPoissonOf(start, mean, chance);
    }
  }
  return walk.count;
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
