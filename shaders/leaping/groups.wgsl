// The leap of a method that advances each group of reactions as if it stood alone. A pair of values
// is for a group's forward and backward reactions. The method supplies
//
//   fn beginLeap(rates: Rates, length: f32) -> Rates
//   fn drawGroup(group: u32, begun: Rates, length: f32) -> vec2i

fn sumsOf(group: u32, rates: Rates) -> vec2f {
  var sums = vec2f();
  #over members
    if (group == owner) { sums[way] += rates[reaction]; }
  #endover
  return sums;
}

// How often the group can fire each way before a count runs out.
fn limitsOf(group: u32) -> vec2i {
  var limits = vec2i(UNLIMITED);
  #over groupChanges
    if (group == owner) { limits[way] = min(limits[way], path.counts[species] / abs(amount)); }
  #endover
  return limits;
}

fn isLimited(group: u32) -> vec2<bool> {
  var limited = vec2<bool>();
  #over groupChanges
    limited[way] |= group == owner;
  #endover
  return limited;
}

fn isReversible(group: u32) -> bool {
  var reversible = false;
  #over members
    reversible |= group == owner && way == 1;
  #endover
  return reversible;
}

fn fireGroup(group: u32, net: i32) {
  #over groupChanges
    if (group == owner) { path.counts[species] += amount * net; }
  #endover
}

fn drawWithin(group: u32, means: vec2f, limits: vec2i) -> vec2i {
  var firings = vec2i();
  #each way 2
    if (way == 0u || isReversible(group)) {
      if (isLimited(group)[way]) {
        firings[way] = nextShare(limits[way], means[way], f32(limits[way]) - means[way]);
      } else {
        firings[way] = nextPoisson(means[way]);
      }
    }
  #endeach
  return firings;
}

fn leap(length: f32) {
  let begun = beginLeap(propensitiesOf(path), length);
  if (status != RUNNING) {
    return;
  }
  var firings: Firings;
  #few group ${groupCount}
    let drawn = drawGroup(group, begun, length);
    #if ${isSequential}
    fireGroup(group, drawn.x - drawn.y);
    #else
    #over leaders
      if (group == owner) { firings[reaction] = drawn[way]; }
    #endover
    #endif
  #endfew
  #if ${isParallel}
  applyBounded(firings);
  #endif
  endLeap(&path);
}
