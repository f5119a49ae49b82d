// Integral tau (Yang, Rathinam and Shen 2011): whole draws whose means are implicit Euler's.

// As in src/backends/javascript/leaping/stiff/matching.ts.
fn uncancelledMeans(means: vec2f, limits: vec2i) -> vec2f {
  let room = select(vec2f(limits), vec2f(0x1p60f), limits == vec2i(UNLIMITED));
  let perRoom = 1.0 / max(room, vec2f(1.0));
  let net = vec2f(1.0, -1.0) * (means.x - means.y);
  let least = max(net.x * perRoom.x, net.y * perRoom.y);
  let chance = mix(min(1.0, dot(means, perRoom)), least, 0.5 * oneMinusExp(means.x + means.y));
  return clamp(room / max(room.x + room.y, 1.0) * (room.yx * chance + net), vec2f(), means);
}

#if ${isParallel}

// IMW-P: one solve for all groups. A group may then use up what the others make meanwhile.
fn beginLeap(rates: Rates, length: f32) -> Rates {
  var means: Rates;
  if (mayLeapImplicitly(rates, length)) {
    means = solveImplicit(wholeAmounts(), means, length);
  }
  return means;
}

fn drawGroup(group: u32, begun: Rates, length: f32) -> vec2i {
  let means = max(sumsOf(group, begun), vec2f());
  let slack = 1e-5 + 0x1p-21f * (means.x + means.y);
  let needed = vec2i(ceil(vec2f(1.0, -1.0) * (means.x - means.y) - slack));
  let limits = max(limitsOf(group), needed);
  if (!isReversible(group)) {
    return drawWithin(group, means, limits);
  }
  let own = uncancelledMeans(means, limits);
  // Only bounding can tell that the firings which cancel are there.
  let cancelled = nextPoisson(min(means.x - own.x, means.y - own.y));
  return drawWithin(group, own, limits) + cancelled;
}

#else

fn beginLeap(rates: Rates, length: f32) -> Rates {
  mayLeapImplicitly(rates, length);
  return rates;
}

fn amountsAfter(group: u32, net: f32) -> Amounts {
  var amounts = wholeAmounts();
  #over groupChanges
    if (group == owner) { amounts[species] += amount * net; }
  #endover
  return amounts;
}

// The derivative of the group's net rate by its net firings.
fn derivativeAlong(group: u32, amounts: Amounts) -> f32 {
  let derivatives = derivativesAt(path, amounts);
  var sum = 0.0;
  #over groupDerivatives
    if (group == owner) { sum += amount * derivatives[derivative]; }
  #endover
  return sum;
}

// IMW-S: each group's net firings solve an equation in one unknown.
fn drawGroup(group: u32, begun: Rates, length: f32) -> vec2i {
  var net = 0.0;
  var means = length * sumsOf(group, lawsAt(path, wholeAmounts()));
  var isDone = false;
  for (var iteration = 0u; !isDone && iteration < MOST_ITERATIONS; iteration++) {
    let steepness = 1.0 - length * derivativeAlong(group, amountsAfter(group, net));
    let step = (means.x - means.y - net) / select(steepness, 0x1p-24f, steepness == 0.0);
    let amounts = amountsAfter(group, net);
    var share = 1.0;
    #over groupChanges
      if (group == owner) { share = min(share, dampingOf(amounts[species], amount * step, iteration)); }
    #endover
    net += share * step;
    means = length * sumsOf(group, lawsAt(path, amountsAfter(group, net)));
    isDone = hasSettled(step, net, min(abs(means.x) + abs(means.y), 0x1p21f));
  }
  demand(isDone, UNSOLVED);
  demand(abs(means.x) + abs(means.y) < 0x1p22f, OUT_OF_RANGE);
  // A stiff law magnifies what little error is left in `net`, so the means are made to fit it.
  if (isReversible(group)) {
    means = min(means.x, means.y) + max(vec2f(net, -net), vec2f());
  }
  let limits = limitsOf(group);
  let sound = select(vec2f(), max(means, vec2f()), status == RUNNING);
  let own = uncancelledMeans(sound, limits);
  cancelledMean = min(sound.x - own.x, sound.y - own.y);
  return drawWithin(group, own, limits);
}

#endif
