// What a chain keeps from one dispatch to the next. It is less than a lane of shaders/driver.wgsl
// keeps, since it is loaded and saved for every leap.

fn placeOf(chain: u32, word: u32) -> u32 {
  return launch.firstWord + word * launch.shape.chains + chain;
}

const FIRST_REMAINDER = ${speciesCount}u;
const FIRST_VARIABLE = FIRST_REMAINDER + select(0u, ${speciesCount}u, ${hasRealCounts});
const FIRST_TRIGGER = FIRST_VARIABLE + ${variableCount}u;
const FIRST_CAPTURED = FIRST_TRIGGER + ${eventCount}u;

fn loadChain(chain: u32) {
  #each at ${speciesCount}
    path.counts[at] = bitcast<i32>(laneWords[placeOf(chain, at)]);
    #if ${hasRealCounts}
    remainders[at] = bitcast<f32>(laneWords[placeOf(chain, FIRST_REMAINDER + at)]);
    #endif
  #endeach
  #if ${hasEvents}
  #each at ${variableCount}
    path.variables[at] = bitcast<f32>(laneWords[placeOf(chain, FIRST_VARIABLE + at)]);
  #endeach
  #each at ${eventCount}
    path.triggers[at] = laneWords[placeOf(chain, FIRST_TRIGGER + at)] != 0u;
  #endeach
  #each at ${assignmentCount}
    path.captured[at] = laneWords[placeOf(chain, FIRST_CAPTURED + at)];
  #endeach
  #endif
  setSignals(&path, stop - 1u);
}

fn saveChain(chain: u32) {
  #each at ${speciesCount}
    laneWords[placeOf(chain, at)] = bitcast<u32>(path.counts[at]);
    #if ${hasRealCounts}
    laneWords[placeOf(chain, FIRST_REMAINDER + at)] = bitcast<u32>(remainders[at]);
    #endif
  #endeach
  #if ${hasEvents}
  #each at ${variableCount}
    laneWords[placeOf(chain, FIRST_VARIABLE + at)] = bitcast<u32>(path.variables[at]);
  #endeach
  #each at ${eventCount}
    laneWords[placeOf(chain, FIRST_TRIGGER + at)] = u32(path.triggers[at]);
  #endeach
  #each at ${assignmentCount}
    laneWords[placeOf(chain, FIRST_CAPTURED + at)] = path.captured[at];
  #endeach
  #endif
}

fn ratesNow() -> Rates {
  #if ${hasRealCounts}
  return clampedRates(amountsOf(path));
  #else
  return propensitiesOf(path);
  #endif
}
