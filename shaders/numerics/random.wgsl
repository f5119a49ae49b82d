// One xoshiro128++ stream per lane (Blackman and Vigna 2021), seeded by Philox4x32-10 (Salmon and
// others 2011). WGSL has no wide multiply, which makes Philox too slow for the inner loop.

@kept var<private> generator: vec4u;

// Fills the gap between neighbouring words, so that a chance far below 2^-32 is still met at its
// true rate. One draw serves a whole segment of steps.
var<private> dither: f32 = 0.5;

const WORD_TO_UNIT = 0x1p-32f;
const BELOW_ONE = 0x1.fffffcp-1f;

fn philox(counter: vec4u, seed: vec2u) -> vec4u {
  var block = counter;
  var key = seed;
  #each round 10
    let first = wideProduct(0xd2511f53u, block.x);
    let second = wideProduct(0xcd9e8d57u, block.z);
    block = vec4u(second.y ^ block.y ^ key.x, second.x, first.y ^ block.w ^ key.y, first.x);
    key += vec2u(0x9e3779b9u, 0xbb67ae85u);
  #endeach
  return block;
}

fn seedGenerator(seed: vec2u, stream: u32, replicate: vec2u) {
  generator = philox(vec4u(replicate, stream, 0u), seed);
}

fn rotateLeft(word: u32, bits: u32) -> u32 {
  return (word << bits) | (word >> (32u - bits));
}

fn nextWord() -> u32 {
  let old = generator;
  let third = old.z ^ old.x;
  let fourth = old.w ^ old.y;
  generator = vec4u(old.x ^ fourth, old.y ^ third, third ^ (old.y << 9u), rotateLeft(fourth, 11u));
  return rotateLeft(old.x + old.w, 7u) + old.x;
}

fn refreshDither() {
  dither = (f32(nextWord()) + 0.5) * WORD_TO_UNIT;
}

// In (0, 1), and as fine near 0 as f32 allows.
fn uniformOf(word: u32) -> f32 {
  return min((f32(word) + dither) * WORD_TO_UNIT, BELOW_ONE);
}

fn nextUniform() -> f32 {
  return uniformOf(nextWord());
}

// True with probability share / (share + rest); the smaller chance meets the fine end of the draw.
fn wins(share: f32, rest: f32) -> bool {
  let point = nextUniform() * (share + rest);
  return select(point >= rest, point < share, share <= rest);
}

// Near 1 the built-in log has only an absolute error bound, so short waits come from a series.
fn exponentialOf(word: u32) -> f32 {
  let gap = (f32(~word) + dither) * WORD_TO_UNIT;
  let series = gap * (1.0 + gap * (0.5 + gap * (1.0 / 3.0 + gap * 0.25)));
  return select(-log((f32(word) + 0.5) * WORD_TO_UNIT), series, gap < 0.03125);
}

fn nextExponential() -> f32 {
  return exponentialOf(nextWord());
}
