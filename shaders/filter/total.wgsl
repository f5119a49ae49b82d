// One invocation sums the weights of one filter, in the order of its particles.

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= sieve.filters) {
    return;
  }
  let first = invocation.x * sieve.particles;
  var top = IMPOSSIBLE;
  var cut = 0.0;
  for (var lane = first; lane < first + sieve.particles; lane++) {
    top = max(top, weights[lane]);
    cut += samples[lane * (sieve.columns + 1u) + sieve.columns];
  }
  var sum = 0.0;
  for (var lane = first; lane < first + sieve.particles; lane++) {
    sum += select(0.0, exp(max(weights[lane] - top, -80.0)), weights[lane] - top > -80.0);
    weights[lane] = sum;
  }
  findings[sieve.output * sieve.filters + invocation.x] = vec2f(top + log(sum / f32(sieve.particles)), cut);
}
