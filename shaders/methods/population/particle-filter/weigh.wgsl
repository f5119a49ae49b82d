// A lane's log weight, less the terms that depend on the data alone. The host adds those.

fn poissonTerm(seen: f32, value: f32) -> f32 {
  const FALSE_COUNT = f32(${falseCount});
  let ratio = clamp(value / max(seen, 1.0), 0x1p-100f, 0x1p100f);
  // The host's term for a count of 1 is -1.
  let ofNothing = select(log(FALSE_COUNT) + 1.0, log(1.0 - FALSE_COUNT), seen == 0.0);
  return select(select(ofNothing, IMPOSSIBLE, seen > 1.0), seen * logarithm(ratio) + seen - value, value > 0.0);
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let lane = invocation.x;
  if (lane >= resampling.filters * resampling.particles) {
    return;
  }
  let sd = observed[arrayLength(&observed) - 1u - lane / resampling.particles];
  let first = lane * (resampling.columns + 1u);
  var total = select(IMPOSSIBLE, 0.0, samples[first + resampling.columns] == 0.0);
  for (var column = 0u; column < resampling.columns; column++) {
    let seen = observed[resampling.output * resampling.columns + column];
    let value = samples[first + column];
    let gap = clamp(seen - value, -0x1p40f * sd, 0x1p40f * sd) / sd;
    var term = select(-0.5 * gap * gap, poissonTerm(seen, value), resampling.isPoisson != 0u);
    term = select(IMPOSSIBLE, term, abs(value) < ABSENT);
    total = max(IMPOSSIBLE, total + select(0.0, term, seen < ABSENT));
  }
  weights[lane] = total;
}
