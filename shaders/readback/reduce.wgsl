// Sums whole-number samples over blocks of replicates, exactly, in multi-word integers. Powers are taken
// about the block's first sample, which keeps the variance free of cancellation on the host.
// Real values, which observe.wgsl leaves, are first scaled by a power of two and rounded.

struct Shape {
  blocks: u32,
  entries: u32,
}

// The pieces of a sum count 1, 2^16, 2^32 and 2^48.
struct Sums {
  squares: vec4u,
  total: vec2i,
  // Cubes and fourth powers of deviation / 2^8. They serve only the kurtosis, for which f32 will do.
  powers: vec2f,
  origin: i32,
  least: i32,
  most: i32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> samples: array<i32>;
// The first replicate of each block, and then the end of the last.
@group(0) @binding(2) var<storage, read> starts: array<u32>;
@group(0) @binding(3) var<storage, read_write> blockSums: array<Sums>;
#if ${isReal}
@group(0) @binding(4) var<storage, read> accuracies: array<vec2f>;
#endif

fn sampleAt(place: u32, factor: f32) -> i32 {
  #if ${isReal}
  return i32(round(bitcast<f32>(samples[place]) * factor));
  #else
  return samples[place];
  #endif
}

// Half-word pieces are summed apart; a block is too short for their sums to overflow.
fn halves(word: u32) -> vec2u {
  return vec2u(word & 0xffffu, word >> 16u);
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let entry = invocation.x % shape.entries;
  let block = invocation.x / shape.entries;
  if (block >= shape.blocks) {
    return;
  }
  let first = starts[block];
  let end = starts[block + 1u];
  #if ${isReal}
  let factor = ldexp(1.0, i32(accuracies[invocation.x].x));
  #else
  let factor = 1.0;
  #endif
  let origin = sampleAt(first * shape.entries + entry, factor);
  var total = vec2i();
  var squares = vec4u();
  var powers = vec2f();
  var least = origin;
  var most = origin;
  for (var replicate = first; replicate < end; replicate++) {
    let value = sampleAt(replicate * shape.entries + entry, factor);
    least = min(least, value);
    most = max(most, value);
    let deviation = value - origin;
    total += vec2i(deviation & 0xffff, deviation >> 16u);
    let square = wideProduct(u32(abs(deviation)), u32(abs(deviation)));
    squares += vec4u(halves(square.x), halves(square.y));
    let scaled = f32(deviation) * 0x1p-8f;
    powers += scaled * scaled * scaled * vec2f(1.0, scaled);
  }
  blockSums[invocation.x] = Sums(squares, total, powers, origin, least, most);
}
