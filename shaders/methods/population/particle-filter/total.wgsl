// One invocation sums the chunks of one filter, in their order.

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= resampling.filters) {
    return;
  }
  let first = invocation.x * chunksPerFilter();
  let end = first + chunksPerFilter();
  var top = IMPOSSIBLE;
  var cut = 0.0;
  for (var chunk = first; chunk < end; chunk++) {
    top = max(top, weights[placeOf(TOPS, chunk)]);
    cut += weights[placeOf(CUTS, chunk)];
  }
  var sum = 0.0;
  for (var chunk = first; chunk < end; chunk++) {
    sum += weights[placeOf(SUMS, chunk)] * weightOf(weights[placeOf(TOPS, chunk)] - top);
    weights[placeOf(SUMS, chunk)] = sum;
  }
  likelihoods[resampling.output * resampling.filters + invocation.x] = vec2f(top + log(sum / f32(resampling.particles)), cut);
}
