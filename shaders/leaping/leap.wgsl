// What every leap shares: its guard, and the one rule for negative counts.

// Whether a leap of this length may be drawn from these rates; if not, the path has failed.
fn mayLeap(rates: Rates, length: f32) -> bool {
  demand(areSound(rates), BAD_PROPENSITY);
  demand(totalOf(rates) < ${firingLimit}.0 / length, OUT_OF_RANGE);
  return status == RUNNING;
}

// Resets negative counts to 0. A path does this at its own leap ends and nowhere else, so that it
// has one law whether it runs alone or in a pair (Anderson and Higham 2012).
fn endLeap(leaper: ptr<private, Path>) {
  var least = 0;
  #each species ${speciesCount}
    // A normal draw may take a count of firings below 0, which does the path no harm.
    least = min(least, select(0, (*leaper).counts[species], species < ${ownSpeciesCount}u));
    (*leaper).counts[species] = max((*leaper).counts[species], 0);
  #endeach
  clamped += u32(least < 0);
  demandCountsInRange((*leaper).counts);
}
