// Where a leap of Lester and others (2015) ends, if it starts now and may not pass `moment`.

#if ${isWrittenOut}
fn controlledEnd(leaper: Path, rates: Rates, control: f32, moment: Long) -> Long {
  return endAfter(speciesLength(leaper, control, rates, 0.0), moment);
}
#endif

fn endAfter(length: f32, moment: Long) -> Long {
  let left = timeUntil(moment);
  // A leap must move the clock, however fast the rates are.
  let end = longSum(longSum(now, ticksOf(min(length, left))), Long(1u, 0u));
  return select(longMin(end, moment), moment, length >= left);
}
