// Systematic resampling (Kitagawa 1996). A lane takes its ancestor's state, but keeps its generator.

// The first of the running sums from `first` to `last` that exceeds the point.
fn firstBeyond(point: f32, first: u32, last: u32) -> u32 {
  var low = first;
  var high = last;
  while (low < high) {
    let middle = (low + high) / 2u;
    let isBeyond = weights[middle] <= point;
    low = select(low, middle + 1u, isBeyond);
    high = select(middle, high, isBeyond);
  }
  return low;
}

fn ancestorOf(lane: u32) -> u32 {
  let replicate = lane / resampling.particles;
  // The last word of the counter is 0 for the streams of lanes.
  let counter = vec4u(longSum(resampling.firstFilter, Long(replicate, 0u)), resampling.stream, 1u + resampling.output);
  let offset = uniformOf(philox(counter, resampling.seed).x);
  let share = min((f32(lane % resampling.particles) + offset) / f32(resampling.particles), BELOW_ONE);

  let first = placeOf(SUMS, replicate * chunksPerFilter());
  let last = first + chunksPerFilter() - 1u;
  let point = share * weights[last];
  let found = firstBeyond(point, first, last);
  let before = select(0.0, weights[found - 1u], found > first);
  let shareOfChunk = clamp((point - before) / (weights[found] - before), 0.0, BELOW_ONE);
  let span = lanesOf(found - placeOf(SUMS, 0u));
  return firstBeyond(shareOfChunk * weights[span.y - 1u], span.x, span.y - 1u);
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let lane = invocation.x;
  let lanes = resampling.filters * resampling.particles;
  if (lane >= lanes) {
    return;
  }
  let ancestor = ancestorOf(lane);
  for (var word = 0u; word < resampling.words; word++) {
    let source = select(ancestor, lane, word - resampling.generatorWord < 4u);
    newWords[word * lanes + lane] = oldWords[word * lanes + source];
  }
}
