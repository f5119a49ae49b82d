// One invocation sums the weights of one chunk, relative to the greatest of them.

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= resampling.filters * chunksPerFilter()) {
    return;
  }
  let span = lanesOf(invocation.x);
  var top = IMPOSSIBLE;
  var cut = 0.0;
  for (var lane = span.x; lane < span.y; lane++) {
    top = max(top, weights[lane]);
    cut += samples[lane * (resampling.columns + 1u) + resampling.columns];
  }
  var sum = 0.0;
  for (var lane = span.x; lane < span.y; lane++) {
    sum += weightOf(weights[lane] - top);
    weights[lane] = sum;
  }
  weights[placeOf(SUMS, invocation.x)] = sum;
  weights[placeOf(TOPS, invocation.x)] = top;
  weights[placeOf(CUTS, invocation.x)] = cut;
}
