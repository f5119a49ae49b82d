// What the implicit leaps share, however many unknowns they solve for.

const MOST_ITERATIONS = 50u;

// An implicit leap takes differences of its mean firings, so f32 must hold these to a fraction.
fn mayLeapImplicitly(rates: Rates, length: f32) -> bool {
  mayLeap(rates, length);
  demand(totalOf(rates) < 0x1p21f / length, OUT_OF_RANGE);
  return status == RUNNING;
}

// Whether Newton's last step is no more than the rounding of the value and of the firings.
fn hasSettled(step: f32, value: f32, firings: f32) -> bool {
  return abs(step) < 1e-4 * (1.0 + 0.1 * abs(value)) + 0x1p-20f * firings;
}

// The share of a Newton step to take, as in src/backends/javascript/leaping/stiff/newton.ts.
fn dampingOf(count: f32, step: f32, iteration: u32) -> f32 {
  let overshoots = (iteration >= 12u) & (count > 0.0) & (count + step < 0.0);
  return select(1.0, -0.875 * count / select(1.0, step, overshoots), overshoots);
}

fn wholeAmounts() -> Amounts {
  var amounts: Amounts;
  #each species ${speciesCount}
    amounts[species] = f32(path.counts[species]);
  #endeach
  return amounts;
}

fn sizeOf(firings: Rates) -> f32 {
  var size = 0.0;
  #each reaction ${reactionCount}
    size += abs(firings[reaction]);
  #endeach
  return size;
}
