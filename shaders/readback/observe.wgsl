// Evaluates the observables in f32 from the states that lanes have recorded, with bounds on their
// errors. An invocation takes one block of replicates at one output. `observe` is generated.

struct Shape {
  blocks: u32,
  outputs: u32,
  // The words from one output's constants to the next one's.
  constantStride: u32,
}

struct Block {
  first: u32,
  end: u32,
  // Where the constants of its first output start.
  constants: u32,
}

// Channel c is in `counts` or in `variables`, according to its type.
struct Path {
  counts: array<i32, ${channelCount}>,
  variables: array<f32, ${channelCount}>,
  constants: array<u32, ${constantCount}>,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> samples: array<u32>;
@group(0) @binding(2) var<storage, read> blocks: array<Block>;
@group(0) @binding(3) var<storage, read> constants: array<u32>;
@group(0) @binding(4) var<storage, read_write> values: array<f32>;
// By block and entry: the power of two by which reduce.wgsl scales, and the sum of the errors or else UNIFORM.
@group(0) @binding(5) var<storage, read_write> accuracies: array<vec2f>;
// The samples of each block's first replicate.
@group(0) @binding(6) var<storage, read_write> origins: array<u32>;

const OBSERVABLES = ${observableCount}u;
const CHANNELS = ${channelCount}u;
const WORDS = ${sampleWords}u;

// The error of a value that is undefined or out of range.
const UNKNOWN = f32(${unknownError});
// Every replicate of the block has the same value, since the formula reads the same numbers.
const UNIFORM = -1.0;
// A smaller value, or the bound on its error, may underflow.
const TINY = 0x1p-90f;

// A value and its error.
fn observed(value: f32, error: f32) -> vec2f {
  return vec2f(value, abs(error) + select(0.0, TINY, (value != 0.0) & (abs(value) < TINY)));
}

fn observedWide(value: Wide, error: f32) -> vec2f {
  let lost = select(0.0, TINY, !isZero(value) & (value.exponent < -90));
  return select(vec2f(0.0, UNKNOWN), vec2f(narrow(value), abs(error) + lost), fits(value));
}

var<private> words: array<u32, WORDS>;
var<private> state: Path;
var<private> isInRange: bool;

// The formulas were compiled for these ranges.
fn takeChannel(channel: u32, word: u32, isReal: bool) {
  let size = abs(bitcast<f32>(word));
  let isModerate = (word << 1u) == 0u || (size > 0x1p-${realBits}f && size < 0x1p${realBits}f);
  let isFit = select(word <= ${countLimit}u, isModerate, isReal);
  isInRange &= isFit;
  state.counts[channel] = i32(select(0u, word, isFit));
  state.variables[channel] = bitcast<f32>(select(0u, word, isFit));
}

// The observables of the path, or their differences from those of its partner.
fn observeWords() -> array<vec2f, OBSERVABLES> {
  isInRange = true;
  #over channels
    takeChannel(channel, words[channel], isReal != 0);
  #endover
  var results = observe(state);
  #if ${paired}
  #over channels
    takeChannel(channel, words[CHANNELS + channel], isReal != 0);
  #endover
  let others = observe(state);
  var isApart: array<bool, OBSERVABLES>;
  #over reads
    isApart[observable] |= words[channel] != words[CHANNELS + channel];
  #endover
  #each at ${observableCount}
    let gap = results[at].x - others[at].x;
    let error = results[at].y + others[at].y;
    let isExact = !isApart[at] & (error < UNKNOWN);
    results[at] = select(vec2f(gap, error + 0x1p-23f * abs(gap)), vec2f(), isExact);
  #endeach
  #endif
  return results;
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let output = invocation.x % shape.outputs;
  if (invocation.x / shape.outputs >= shape.blocks) {
    return;
  }
  let block = blocks[invocation.x / shape.outputs];
  #each at ${constantCount}
    state.constants[at] = constants[block.constants + output * shape.constantStride + at];
  #endeach
  var origin: array<u32, WORDS>;
  var differs: array<bool, CHANNELS>;
  var errors: array<f32, OBSERVABLES>;
  var largest: array<f32, OBSERVABLES>;
  // The complement of the bits of the least size, 0 apart.
  var least: array<u32, OBSERVABLES>;
  for (var replicate = block.first; replicate < block.end; replicate++) {
    let place = replicate * shape.outputs + output;
    #each word ${sampleWords}
      words[word] = samples[place * WORDS + word];
      origin[word] = select(origin[word], words[word], replicate == block.first);
      differs[word % CHANNELS] |= words[word] != origin[word];
    #endeach
    let results = observeWords();
    #each at ${observableCount}
      let size = abs(results[at].x);
      values[place * OBSERVABLES + at] = results[at].x;
      errors[at] += select(UNKNOWN, min(results[at].y, UNKNOWN), isInRange);
      largest[at] = max(largest[at], size);
      least[at] = max(least[at], select(~bitcast<u32>(size), 0u, size == 0.0));
    #endeach
  }
  for (var word = 0u; word < WORDS; word++) {
    origins[invocation.x * WORDS + word] = samples[(block.first * shape.outputs + output) * WORDS + word];
  }
  var varies: array<bool, OBSERVABLES>;
  #over reads
    varies[observable] |= differs[channel];
  #endover
  #each at ${observableCount}
    // The largest value becomes a whole number of 29 bits, and one within 2^-5 of that loses nothing.
    let bits = min(29 - frexp(largest[at]).exp, 118);
    let isExact = ~least[at] >= bitcast<u32>(ldexp(1.0, 23 - bits));
    let rounding = select(ldexp(f32(block.end - block.first), -1 - bits), 0.0, isExact);
    accuracies[invocation.x * OBSERVABLES + at] = vec2f(f32(bits), select(UNIFORM, errors[at] + rounding, varies[at]));
  #endeach
}
