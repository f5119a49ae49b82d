// Systematic resampling (Kitagawa 1996). A lane takes its ancestor's state, but keeps its generator.

fn ancestorOf(lane: u32) -> u32 {
  let unit = lane / sieve.particles;
  let first = unit * sieve.particles;
  // The last word of the counter is 0 for the streams of lanes.
  let counter = vec4u(longSum(sieve.firstFilter, Long(unit, 0u)), sieve.stream, 1u + sieve.output);
  let offset = uniformOf(philox(counter, sieve.seed).x);
  let share = min((f32(lane - first) + offset) / f32(sieve.particles), BELOW_ONE);
  let point = share * weights[first + sieve.particles - 1u];
  var low = first;
  var high = first + sieve.particles - 1u;
  while (low < high) {
    let middle = (low + high) / 2u;
    let isBeyond = weights[middle] <= point;
    low = select(low, middle + 1u, isBeyond);
    high = select(middle, high, isBeyond);
  }
  return low;
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let lane = invocation.x;
  let lanes = sieve.filters * sieve.particles;
  if (lane >= lanes) {
    return;
  }
  let ancestor = ancestorOf(lane);
  for (var word = 0u; word < sieve.words; word++) {
    let source = select(ancestor, lane, word - sieve.generatorWord < 4u);
    newWords[word * lanes + lane] = oldWords[word * lanes + source];
  }
}
