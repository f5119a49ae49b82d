// A path of a network that is too large to write out. Its reactions are entries of a table, and its
// counts lie in storage, so that it takes few registers at any size. It stands in for path/path.wgsl.
// src/backends/webgpu/tables/program.ts writes the tables.

const REACTIONS = ${reactionCount}u;
const SPECIES = ${speciesCount}u;

alias Counts = array<i32, ${speciesCount}>;

// As in path/path.wgsl, but for the counts.
struct Path {
  // The word of state at which they start.
  start: u32,
  variables: array<f32, ${variableCount}>,
  triggers: array<bool, ${eventCount}>,
  captured: array<u32, ${assignmentCount}>,
}

// For a method that keeps the rates: whether no event or signal has changed what they read.
@kept var<private> areRatesFresh: bool;

// Word w of lane l is at w * lanes + l. The counts come first, and then a count that is always 1.
// A second such run is the partner's, or the method's. The method's other words follow.
const SECOND_COUNTS = SPECIES + 1u;
const OWN_WORDS = 2u * SECOND_COUNTS;
@group(0) @binding(6) var<storage, read_write> state: array<i32>;
@group(0) @binding(7) var<storage, read> tables: array<u32>;

fn stateAt(word: u32) -> i32 {
  return state[word * launch.lanes + lane];
}

fn setState(word: u32, value: i32) {
  state[word * launch.lanes + lane] = value;
}

// SPECIES, for the bound of a loop. Were that a constant, a compiler might unroll the loop and load every count at once.
fn speciesCount() -> u32 {
  return tables[${speciesCountWord}u];
}

// Lists of entries lie end to end. This gives where one of them starts and ends.
fn listOf(lists: u32, index: u32) -> vec2u {
  return vec2u(tables[lists + index], tables[lists + index + 1u]);
}

fn demandCountInRange(count: i32) {
  demand(bitcast<u32>(count) <= ${countLimit}u, OUT_OF_RANGE);
}

fn beginState(setIndex: u32) {
  for (var species = 0u; species <= speciesCount(); species++) {
    let count = select(1, parameterSets[setIndex].counts[min(species, SPECIES - 1u)], species < SPECIES);
    setState(species, count);
    setState(SECOND_COUNTS + species, count);
  }
  #if ${paired}
  partner.start = SECOND_COUNTS;
  #endif
  beginMethod();
}

fn settle(settling: ptr<private, Path>, arrived: bool) {
  if (arrived) {
    #if ${hasEvents}
    carryOut(settling, timetable[stop].event);
    #endif
    setSignals(settling, stop);
    areRatesFresh &= !${hasSignals};
  }
  #if ${hasEvents}
  settleEvents(settling);
  #endif
}

// A channel is a variable, or a sum of whole multiples of counts, which is right if its result fits.
fn channelOf(recorded: Path, channel: u32) -> i32 {
  let terms = listOf(${channelsStart}u, channel);
  var value = 0;
  var size = 0.0;
  for (var at = terms.x; at < terms.y; at += 2u) {
    let count = stateAt(recorded.start + tables[at]);
    let weight = bitcast<i32>(tables[at + 1u]);
    value += weight * count;
    size += abs(f32(weight)) * f32(count);
  }
  demand(size <= ${countLimit}.0, OUT_OF_RANGE);
  #over variableChannels
    value = select(value, bitcast<i32>(recorded.variables[variable]), channel == place);
  #endover
  return value;
}

fn recordChannels(place: u32) {
  watchOutputs(path);
  #if ${paired}
  watchOutputs(partner);
  #endif
  for (var channel = 0u; channel < ${channelCount}u; channel++) {
    #if ${recordsBothPaths}
    samples[2u * place * ${channelCount}u + channel] = channelOf(path, channel);
    samples[(2u * place + 1u) * ${channelCount}u + channel] = channelOf(partner, channel);
    #elif ${paired}
    samples[place * ${channelCount}u + channel] = channelOf(path, channel) - channelOf(partner, channel);
    #else
    samples[place * ${channelCount}u + channel] = channelOf(path, channel);
    #endif
  }
}
