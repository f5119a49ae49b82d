// Explicit tau-leaping with a fixed step (Gillespie 2001).

fn leap(length: f32) {
  let rates = propensitiesOf(path);
  if (!mayLeap(rates, length)) {
    return;
  }
  var firings: Firings;
  #few reaction ${reactionCount}
    firings[reaction] = nextPoisson(rates[reaction] * length);
  #endfew
  fireAll(&path, firings);
  endLeap(&path);
}
