// Explicit tau-leaping with a fixed step (Gillespie 2001).

fn leap(length: f32) {
  let rates = propensitiesOf(path);
  if (mayLeap(rates, length)) {
    fireAll(&path, drawPoisson(rates, length));
    endLeap(&path);
  }
}
