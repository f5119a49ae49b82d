// The chemical Langevin equation by Euler and Maruyama's steps (Gillespie 2001).

fn leap(length: f32) {
  demand(areSound(propensitiesOf(path)), BAD_PROPENSITY);
  var amounts = amountsOf(path);
  var firings = clampedRates(amounts);
  #if ${isMidpoint}
  let drifts = changesBy(firings);
  #each species ${speciesCount}
    amounts[species] = max(0.0, amounts[species] + 0.5 * length * drifts[species]);
  #endeach
  firings = clampedRates(amounts);
  #endif
  if (!mayLeap(firings, length)) {
    return;
  }
  #few reaction ${reactionCount}
    let mean = firings[reaction] * length;
    firings[reaction] = mean + sqrt(mean) * normalOf(nextWord());
  #endfew
  moveBy(changesBy(firings));
  endLeap(&path);
}
