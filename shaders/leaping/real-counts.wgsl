// Real counts, as whole ones and what is left over, so that a small change is never lost.

@kept var<private> remainders: Amounts;

fn amountsOf(state: Path) -> Amounts {
  var amounts: Amounts;
  #each species ${speciesCount}
    amounts[species] = f32(state.counts[species]) + remainders[species];
  #endeach
  return amounts;
}

// An amount below 0 is left as a count below 0, for `endLeap` to reset.
fn moveBy(changes: Amounts) {
  #each species ${speciesCount}
    let change = remainders[species] + changes[species];
    let count = path.counts[species] + i32(round(change));
    let remainder = change - round(change);
    let isNegative = f32(count) + remainder < 0.0;
    path.counts[species] = select(count, -1, isNegative);
    remainders[species] = select(remainder, 0.0, isNegative);
  #endeach
}

// A law may dip below 0 between whole counts, as P (P - 1) does.
fn clampedRates(amounts: Amounts) -> Rates {
  var rates = propensitiesAt(path, amounts);
  #each reaction ${reactionCount}
    rates[reaction] = max(rates[reaction], 0.0);
  #endeach
  return rates;
}
