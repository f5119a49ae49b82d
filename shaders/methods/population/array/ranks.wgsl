// Where the sort of shaders/methods/population/array/sort.wgsl leaves its result, and how to read a rank from it.
//
// Each array is cut into tiles, and has a counter for each digit and tile, by digit and then by
// tile. A chain's place is its counter and the number of earlier chains with that counter. Once
// the counters are summed up, the two give its rank. Chains never move.

struct SortShape {
  // The chains of all the arrays together. An array has 2^arrayBits, and so on.
  chains: u32,
  arrayBits: u32,
  tileBits: u32,
  digitBits: u32,
  counterBits: u32,
  // Counters are summed in chunks, and then the totals of the chunks are.
  chunkBits: u32,
  // Where the parts of `sorting` start. The keys come first, by level and then by chain.
  places: u32,
  order: u32,
  counters: u32,
  totals: u32,
}

fn rankOf(shape: SortShape, chain: u32) -> u32 {
  let place = sorting[shape.places + chain];
  let counter = ((chain >> shape.arrayBits) << shape.counterBits) + (place >> shape.tileBits);
  let earlier = sorting[shape.totals + (counter >> shape.chunkBits)] + sorting[shape.counters + counter];
  return earlier + (place & ((1u << shape.tileBits) - 1u));
}
