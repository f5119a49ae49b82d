// Bounds the change of each propensity, by the rules of src/backends/javascript/leaping/step-size/propensity-selector.ts.

fn proposeLength(rates: Rates, leaping: Rates, centring: f32) -> f32 {
  let derivatives = partialDerivativesOf(path);
  var drifts: Rates;
  var spreads: Rates;
  var change = 0.0;
  #over couplings
    change += amount * derivatives[derivative];
    if (isLast == 1) {
      drifts[reaction] += change * leaping[mover];
      spreads[reaction] += change * change * leaping[mover];
      change = 0.0;
    }
  #endover
  #if ${hasOwnBounds}
  let least = leastChangesOf(path);
  #endif
  var inverseLength = NEVER;
  #each reaction ${reactionCount}
    #if ${hasOwnBounds}
    let bound = max(EPSILON * rates[reaction], least[reaction]);
    #else
    let bound = EPSILON * totalOf(rates);
    #endif
    let spread = select(0.0, spreads[reaction], ${boundsSpread});
    inverseLength = max(inverseLength, inverseLengthOf(select(FOREVER, bound, bound > 0.0), drifts[reaction], spread, centring));
  #endeach
  return 1.0 / inverseLength;
}
