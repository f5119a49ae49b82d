// The bound on a mean and a variance that every rule of tau selection is built from.

// Stands for an infinite time, and for 1 over it.
const FOREVER = 0x1p100f;
const NEVER = 0x1p-100f;

// 1 over the time until the mean or the sd of a change reaches `bound`. Where the number of firings
// is fixed, `centring` is 1 over the total rate, and takes that much noise out.
fn inverseLengthOf(bound: f32, drift: f32, spread: f32, centring: f32) -> f32 {
  let perBound = 1.0 / bound;
  return perBound * max(abs(drift), perBound * (spread - centring * drift * drift));
}
