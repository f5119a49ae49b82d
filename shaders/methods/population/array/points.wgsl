// The randomised points of src/numerics/qmc/point-set.ts.

alias Coordinates = array<u32, ${reactionCount}>;

// Before any randomisation, and for Sobol' points with their digits in reverse. The reactions come
// rarest first, and the first dimensions, which go best together, are for the commonest.
fn coordinatesOf(point: u32) -> Coordinates {
  var coordinates: Coordinates;
  #if ${hasWrittenPoints}
  // For a few dimensions, arithmetic on constants is quicker than two scattered reads for each.
  #over directionNumbers
    coordinates[reaction] ^= select(0u, number, (point & bit) != 0u);
  #endover
  #else
  let halfBits = launch.halfBits;
  #few reaction ${reactionCount}
    let start = (launch.firstDimension + REACTIONS - 1u - reaction) << (halfBits + 1u);
    let low = points[start + (point & ((1u << halfBits) - 1u))];
    let high = points[start + (1u << halfBits) + (point >> halfBits)];
    coordinates[reaction] = select(low + high, low ^ high, ${isSobol});
  #endfew
  #endif
  return coordinates;
}

// All the chains of an array draw the same words, and so randomise their points alike.
fn randomised(coordinate: u32) -> u32 {
  let shift = nextWord();
  #if ${isSobol}
  let factor = nextWord();
  var word = coordinate ^ (coordinate * 0x9e3779bau);
  word = (word + shift) * (factor | 1u);
  word ^= word * 0x85ebca6cu;
  word += factor >> 16u;
  return reverseBits(word ^ (word * 0xc2b2ae36u));
  #elif ${isFolded}
  let shifted = coordinate + shift;
  return (shifted << 1u) ^ bitcast<u32>(bitcast<i32>(shifted) >> 31u);
  #else
  return coordinate + shift;
  #endif
}
