// A path of a network that is too large to write out. Its reactions are entries of a table, and its
// state lies in storage, so that this shader is the same length for any network. It stands in for
// path.wgsl and the generated code. src/backends/webgpu/tables/program.ts writes the tables.

const REACTIONS = ${reactionCount}u;
const SPECIES = ${speciesCount}u;

alias Counts = array<i32, ${speciesCount}>;

// Word w of lane l is at w * lanes + l. The counts come first, and then a count that is always 1.
@group(0) @binding(6) var<storage, read_write> state: array<i32>;
@group(0) @binding(7) var<storage, read> tables: array<u32>;

fn stateAt(word: u32) -> i32 {
  return state[word * launch.lanes + lane];
}

fn setState(word: u32, value: i32) {
  state[word * launch.lanes + lane] = value;
}

// Lists of entries lie end to end. This gives where one of them starts and ends.
fn listOf(lists: u32, index: u32) -> vec2u {
  return vec2u(tables[lists + index], tables[lists + index + 1u]);
}

// The reaction's law at the counts that start at the word `counts`.
fn productAt(reaction: u32, counts: u32) -> f32 {
  var rate = bitcast<f32>(parameterSets[setOfLane()].constants[reaction]);
  #each factor ${order}
    let entry = tables[${factorsStart}u + reaction * ${order}u + factor];
    rate *= f32(max(0, stateAt(counts + (entry >> 8u)) - i32(entry & 255u)));
  #endeach
  return rate;
}

fn demandCountInRange(count: i32) {
  demand(count <= ${countLimit}, OUT_OF_RANGE);
}

fn beginState(setIndex: u32) {
  for (var species = 0u; species < SPECIES; species++) {
    setState(species, parameterSets[setIndex].counts[species]);
  }
  setState(SPECIES, 1);
  beginMethod();
}

// Each channel is a sum of whole multiples of counts, which is right if its result fits.
fn recordChannels(place: u32) {
  for (var channel = 0u; channel < ${channelCount}u; channel++) {
    let terms = listOf(${channelsStart}u, channel);
    var value = 0;
    var size = 0.0;
    for (var at = terms.x; at < terms.y; at += 2u) {
      let count = stateAt(tables[at]);
      let weight = bitcast<i32>(tables[at + 1u]);
      value += weight * count;
      size += abs(f32(weight)) * f32(count);
    }
    demand(size <= ${countLimit}.0, OUT_OF_RANGE);
    samples[place * ${channelCount}u + channel] = value;
  }
}
