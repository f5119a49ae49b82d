// The leap of a method that advances each group of reactions as if it stood alone. A pair of values
// is for a group's forward and backward reactions. The method supplies
//
//   fn beginLeap(rates: Rates, length: f32) -> Rates
//   fn drawGroup(group: u32, begun: Rates, length: f32) -> vec2i

// From `drawGroup`: the mean of the further firings each way that it left out, since they cancel.
var<private> cancelledMean: f32;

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

// As in src/backends/javascript/leaping/stiff/group-counters.ts: the first reaction of each way has all its firings so far.
fn shareFirings(before: Counts, rates: Rates) {
  var left = rates;
  #over followerCounters
    left[leader] += rates[reaction];
  #endover
  #over followerCounters
    left[leader] -= rates[reaction];
    let share = nextShare(path.counts[leaderCounter] - before[leaderCounter], rates[reaction], left[leader]);
    path.counts[leaderCounter] -= share;
    path.counts[counter] += share;
  #endover
}

fn leap(length: f32) {
  let rates = propensitiesOf(path);
  let begun = beginLeap(rates, length);
  // The laws need not be 0 where the rates are, as on a path that has stopped.
  if (status != RUNNING || totalOf(rates) == 0.0) {
    return;
  }
  let before = path.counts;
  var firings: Firings;
  #few group ${groupCount}
    let drawn = drawGroup(group, begun, length);
    #if ${countsFirings}
    let cancelled = nextPoisson(select(0.0, max(cancelledMean, 0.0), isReversible(group) && status == RUNNING));
    #over leaderCounters
      if (group == owner) { path.counts[counter] += cancelled + select(0, drawn[way], ${isSequential}); }
    #endover
    #endif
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
  #if ${countsFirings}
  shareFirings(before, rates);
  #endif
  endLeap(&path);
}
