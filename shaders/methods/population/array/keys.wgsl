// The keys by which the next leap sorts the chains, as in src/methods/population/array/score.ts.

struct Term {
  weights: vec3f,
  // Taken from the count in integers, or f32 would round a small gap away.
  centre: i32,
}

fn termOf(species: u32) -> f32 {
  let term = launch.terms[species];
  var gap = f32(path.counts[species] - term.centre);
  #if ${hasRealCounts}
  gap += remainders[species];
  #endif
  return gap * (term.weights.x + gap * (term.weights.y + gap * term.weights.z));
}

// Whatever the score, even an undefined one, the key has no more than its bits.
fn keyOf(score: f32, bits: u32) -> u32 {
  let near = clamp(score, -1e6, 1e6);
  let share = 0.5 + 0.5 * near * inverseSqrt(1.0 + near * near);
  return min(u32(i32(share * f32(1u << bits))), (1u << bits) - 1u);
}

#if ${isByScore}
fn writeKeys(chain: u32) {
  let rates = ratesNow();
  var score = launch.scoreOffset;
  #each species ${speciesCount}
    score += termOf(species);
  #endeach
  #each reaction ${reactionCount}
    score += launch.rateWeights[reaction / 4u][reaction % 4u] * rates[reaction];
  #endeach
  sorting[chain] = keyOf(score, launch.keyBits[0][0]);
}
#elif ${isByBatch}
fn writeKeys(chain: u32) {
  #each axis ${axisCount}
    let term = termOf(AXES[axis]);
    sorting[axis * launch.shape.chains + chain] = keyOf(term, launch.keyBits[axis / 4u][axis % 4u]);
  #endeach
}
#else
// Skilling's (2004) transform, as in src/numerics/qmc/hilbert.ts.
fn writeKeys(chain: u32) {
  let bits = launch.keyBits[0][0] / ${axisCount}u;
  var cell: array<u32, ${axisCount}>;
  #each axis ${axisCount}
    cell[axis] = keyOf(termOf(AXES[axis]), bits);
  #endeach
  var place = 0u;
  for (var left = bits; left > 0u; left--) {
    let level = 1u << (left - 1u);
    #each axis ${axisCount}
      let isSet = (cell[axis] & level) != 0u;
      let flipped = select(cell[0] ^ cell[axis], ~0u, isSet) & (level - 1u);
      cell[0] ^= flipped;
      cell[axis] ^= select(flipped, 0u, isSet);
      place = (place << 1u) | ((u32(isSet) ^ place) & 1u);
    #endeach
  }
  sorting[chain] = place;
}
#endif
