// The randomised points of src/numerics/points/point-set.ts, from its table.

fn scramble(digits: u32, seed: vec2u) -> u32 {
  var word = digits ^ (digits * 0x9e3779bau);
  word = (word + seed.x) * (seed.y | 1u);
  word ^= word * 0x85ebca6cu;
  word += seed.y >> 16u;
  return word ^ (word * 0xc2b2ae36u);
}

fn coordinateOf(point: u32, dimension: u32, seed: vec2u) -> u32 {
  let halfBits = launch.halfBits;
  let start = dimension << (halfBits + 1u);
  let low = points[start + (point & ((1u << halfBits) - 1u))];
  let high = points[start + (1u << halfBits) + (point >> halfBits)];
  #if ${isSobol}
  return reverseBits(scramble(low ^ high, seed));
  #elif ${isFolded}
  let shifted = low + high + seed.x;
  return (shifted << 1u) ^ bitcast<u32>(bitcast<i32>(shifted) >> 31u);
  #else
  return low + high + seed.x;
  #endif
}
