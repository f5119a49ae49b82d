// An f32 clock stalls once steps fall below its spacing, and compilers optimise compensated sums
// away. So time is a 64-bit count of ticks, and only a short segment of waits is summed in f32.

@kept var<private> now: Long;

fn timeUntil(moment: Long) -> f32 {
  return longToReal(longDifference(moment, now)) * launch.tickLength;
}

fn ticksOf(duration: f32) -> Long {
  return longFromReal(duration * launch.ticksPerTime);
}

// Carries a segment into the clock; rounding never takes it past `limit`.
fn passTime(duration: f32, limit: Long) {
  now = longMin(longSum(now, ticksOf(duration)), limit);
}
