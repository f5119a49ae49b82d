// A stable radix sort of many arrays at once. No lane shares a word with another within a stage,
// so it needs no atomics, barriers or workgroup memory, and its result is the one of
// src/numerics/qmc/ranking.ts. src/backends/webgpu/array/sorter.ts lists the stages.

const COUNT = 0u;
const SUM_CHUNKS = 1u;
const SUM_TOTALS = 2u;
const LIST = 3u;
const GROUP = 4u;

struct Stage {
  shape: SortShape,
  @align(16) task: u32,
  invocations: u32,
  // Where the keys of this level start.
  keys: u32,
  // Of the digit within the key. A later digit goes through the chains in the order so far.
  shift: u32,
  groupBits: u32,
  keyBits: u32,
}

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage, read_write> sorting: array<u32>;

fn count(tile: u32) {
  let shape = stage.shape;
  let tileShift = shape.arrayBits - shape.tileBits;
  let ownTile = tile & ((1u << tileShift) - 1u);
  let counters = shape.counters + ((tile >> tileShift) << shape.counterBits);
  let digits = 1u << shape.digitBits;
  for (var digit = 0u; digit < digits; digit++) {
    sorting[counters + (digit << tileShift) + ownTile] = 0u;
  }
  let isListed = stage.shift > 0u;
  let keys = stage.keys;
  let shift = stage.shift;
  for (var at = 0u; at < 1u << shape.tileBits; at++) {
    var chain = (tile << shape.tileBits) + at;
    if (isListed) {
      chain = sorting[shape.order + chain];
    }
    let digit = (sorting[keys + chain] >> shift) & (digits - 1u);
    let counter = (digit << tileShift) + ownTile;
    let earlier = sorting[counters + counter];
    sorting[counters + counter] = earlier + 1u;
    sorting[shape.places + chain] = (counter << shape.tileBits) + earlier;
  }
}

// Puts the sum of those before it in the place of each of 2^bits words, and gives their total.
fn sumUp(start: u32, bits: u32) -> u32 {
  var total = 0u;
  for (var at = 0u; at < 1u << bits; at++) {
    let word = sorting[start + at];
    sorting[start + at] = total;
    total += word;
  }
  return total;
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let index = invocation.x;
  let shape = stage.shape;
  if (index >= stage.invocations) {
    return;
  }
  switch (stage.task) {
    case COUNT: {
      count(index);
    }
    case SUM_CHUNKS: {
      let total = sumUp(shape.counters + (index << shape.chunkBits), shape.chunkBits);
      sorting[shape.totals + index] = total;
    }
    case SUM_TOTALS: {
      let bits = shape.counterBits - shape.chunkBits;
      sumUp(shape.totals + (index << bits), bits);
    }
    case LIST: {
      let first = (index >> shape.arrayBits) << shape.arrayBits;
      sorting[shape.order + first + rankOf(shape, index)] = index;
    }
    case GROUP, default: {
      let group = rankOf(shape, index) >> (shape.arrayBits - stage.groupBits);
      sorting[stage.keys + index] |= group << stage.keyBits;
    }
  }
}
