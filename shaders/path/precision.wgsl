// Adds up how far rounding may have moved a path's law: see src/backends/divergence.ts. The
// generated functions watchRates, watchTriggers, watchAssignments and watchOutputs call these.

#if ${isWatched}
@kept var<private> divergence: f32;

const MOST_DIVERGENCE = f32(${mostDivergence});
const DIVERGENCE_UNITS = f32(${divergenceUnits});

// A bound of this share of a value is the precision of 32 bits, and no loss of digits.
const ORDINARY_ERROR = 0x1p-18f;

// For the mean of a count that has this variance. A mean below 0 is clamped.
fn meanDivergence(mean: f32, error: f32, variance: f32) -> f32 {
  let excess = max(0.0, error - max(ORDINARY_ERROR * mean, -mean));
  return min(excess * (excess / max(max(variance, error), 0x1p-120f)), 0x1p60f);
}

// In each unit of time.
fn rateDivergence(rate: f32, error: f32) -> f32 { return meanDivergence(rate, error, rate); }

// An assigned count varies only by its rounding to a whole number.
fn countDivergence(count: f32, error: f32) -> f32 { return meanDivergence(count, error, min(count, 1.0)); }

// For a value whose spread is taken to be as large as itself.
fn valueDivergence(value: f32, error: f32) -> f32 {
  let share = max(0.0, error - ORDINARY_ERROR * abs(value)) / max(max(abs(value), error), 0x1p-120f);
  return share * share;
}

fn noteDivergence(part: f32) {
  divergence = min(1.0, divergence + min(part, 1.0) * f32(${varianceReduction}));
}
#endif

// The time until the next firing, or the time that is left if that is less.
fn waitWithin(left: f32, hazard: f32, total: f32) -> f32 {
  return max(0.0, min(left, hazard / max(total, 0x1p-120f)));
}

// Comes after the other demands of a step, since a fault of the model spoils the bounds too.
fn demandPrecision() {
  #if ${isWatched}
  demand(divergence <= MOST_DIVERGENCE, LOST_DIGITS);
  #endif
}

// In the units of the tally. `dither` lies between 0 and 1.
fn divergenceTally(dither: f32) -> u32 {
  #if ${isWatched}
  return u32(min(divergence, MOST_DIVERGENCE) * DIVERGENCE_UNITS + dither);
  #else
  return 0u;
  #endif
}
