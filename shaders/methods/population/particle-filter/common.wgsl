// What the passes of a particle filter share. Particle p of filter f is lane f × particles + p.
// Weights are summed within chunks and then across them, so that no invocation has a long loop.

struct Resampling {
  seed: vec2u,
  firstFilter: vec2u,
  stream: u32,
  filters: u32,
  particles: u32,
  columns: u32,
  // The words of a lane's state, and the first of the four that are its generator.
  words: u32,
  generatorWord: u32,
  isPoisson: u32,
  output: u32,
}

@group(0) @binding(0) var<uniform> resampling: Resampling;
// The data by time and column, and from the end backwards each filter's sd.
@group(0) @binding(1) var<storage, read> observed: array<f32>;
// Each lane's columns, and whether it was cut.
@group(0) @binding(2) var<storage, read> samples: array<f32>;
// Each lane's log weight, which the second pass turns into a running sum of weights within its
// chunk. After the lanes come the chunks' SUMS, TOPS and CUTS.
@group(0) @binding(3) var<storage, read_write> weights: array<f32>;
// By time and filter: the log of the mean weight, and the particles that were cut.
@group(0) @binding(4) var<storage, read_write> likelihoods: array<vec2f>;
@group(0) @binding(5) var<storage, read> oldWords: array<u32>;
@group(0) @binding(6) var<storage, read_write> newWords: array<u32>;

// Stand for a missing or undefined value, and for the log of 0.
const ABSENT = 0x1p110f;
const IMPOSSIBLE = -0x1p100f;

const CHUNK = ${chunkLength}u;

// A chunk's weight, which the third pass turns into a running sum within its filter; its greatest
// log weight; and its particles that were cut.
const SUMS = 0u;
const TOPS = 1u;
const CUTS = 2u;

fn chunksPerFilter() -> u32 {
  return (resampling.particles + CHUNK - 1u) / CHUNK;
}

fn placeOf(part: u32, chunk: u32) -> u32 {
  return resampling.filters * (resampling.particles + part * chunksPerFilter()) + chunk;
}

// Where the chunk's lanes start and end.
fn lanesOf(chunk: u32) -> vec2u {
  let start = (chunk % chunksPerFilter()) * CHUNK;
  return (chunk / chunksPerFilter()) * resampling.particles + vec2u(start, min(start + CHUNK, resampling.particles));
}

fn weightOf(logRatio: f32) -> f32 {
  return select(0.0, exp(max(logRatio, -80.0)), logRatio > -80.0);
}
