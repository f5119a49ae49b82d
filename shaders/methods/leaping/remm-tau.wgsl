// REMM tau (Rathinam and El Samad 2007) takes each group for a first-order pair on its own.

fn beginLeap(rates: Rates, length: f32) -> Rates {
  mayLeap(rates, length);
  return rates;
}

// Each way's rate after a firing the other way.
fn ratesAfterReturn(group: u32) -> vec2f {
  fireGroup(group, -1);
  let forward = sumsOf(group, propensitiesOf(path)).x;
  fireGroup(group, 2);
  let backward = sumsOf(group, propensitiesOf(path)).y;
  fireGroup(group, -1);
  return clamp(vec2f(forward, backward), vec2f(0.0), vec2f(0x1p100f));
}

fn drawGroup(group: u32, begun: Rates, length: f32) -> vec2i {
  #if ${isSequential}
  let rates = sumsOf(group, propensitiesOf(path));
  demand(all(rates >= vec2f(0.0)), BAD_PROPENSITY);
  demand(rates.x + rates.y < ${firingLimit}.0 / length, OUT_OF_RANGE);
  #else
  let rates = sumsOf(group, begun);
  #endif
  if (status != RUNNING) {
    return vec2i();
  }
  let limits = limitsOf(group);
  let perMolecule = select(vec2f(), rates / vec2f(max(limits, vec2i(1))), isLimited(group));
  let constants = select(perMolecule, ratesAfterReturn(group), limits == vec2i());
  let relaxation = max((constants.x + constants.y) * length, 0x1p-60f);
  let window = length * oneMinusExp(relaxation) / relaxation;
  cancelledMean = dot(constants * length / relaxation, rates.yx) * (length - window);
  return drawWithin(group, rates * window, limits);
}
