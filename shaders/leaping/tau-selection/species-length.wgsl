// Bounds the change of each species that a rate reads (Cao, Gillespie and Petzold 2006).

// How far each species may move in a leap.
fn boundsAt(state: Path, epsilon: f32) -> Amounts {
  let changeScales = changeScalesOf(state);
  var bounds: Amounts;
  #each species ${speciesCount}
    bounds[species] = FOREVER;
  #endeach
  #over changeScales
    bounds[species] = max(epsilon * changeScales[place], 1.0);
  #endover
  return bounds;
}

// `leaping` are the rates of the reactions that will leap.
fn speciesLength(state: Path, epsilon: f32, leaping: Rates, centring: f32) -> f32 {
  var drifts: Amounts;
  var spreads: Amounts;
  #over boundedChanges
    drifts[species] += amount * leaping[reaction];
    spreads[species] += amount * amount * leaping[reaction];
  #endover
  let bounds = boundsAt(state, epsilon);
  var inverseLength = NEVER;
  #over changeScales
    inverseLength = max(inverseLength, inverseLengthOf(bounds[species], drifts[species], spreads[species], centring));
  #endover
  return 1.0 / inverseLength;
}
