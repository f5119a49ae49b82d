// Bounds the change of each species that a rate reads (Cao, Gillespie and Petzold 2006).

// How far each species may move in a leap.
fn boundsAt(state: Path, epsilon: f32) -> Amounts {
  let leeways = leewaysOf(state);
  var bounds: Amounts;
  #each species ${speciesCount}
    bounds[species] = FOREVER;
  #endeach
  #over leeways
    bounds[species] = max(epsilon * leeways[place], 1.0);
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
  var pace = NEVER;
  #over leeways
    pace = max(pace, paceOf(bounds[species], drifts[species], spreads[species], centring));
  #endover
  return 1.0 / pace;
}
