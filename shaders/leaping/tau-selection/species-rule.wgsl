// The rule of species-length.wgsl, for the path of an adaptive method.

fn proposeLength(rates: Rates, leaping: Rates, centring: f32) -> f32 {
  return speciesLength(path, EPSILON, leaping, centring);
}
