// The direct method on bounds of the propensities, thinned to the true ones (Thanh, Priami and
// Zunino 2014), as in src/methods/exact/rejection/javascript.ts. A firing touches its own counts, and only a
// count that passes its upper count has its readers looked at.

const UPPER_COUNTS = SECOND_COUNTS;
const BOUNDS = OWN_WORDS;

const CANDIDATES_PER_SEGMENT = 16u;

// A leaf is set this far above its bound, so that it outlasts a few rises of an upper count.
const SLACK = 1.125;

fn upperCountOf(species: u32) -> i32 {
  let count = stateAt(species);
  return count + count / 8;
}

fn beginMethod() {
  for (var species = 0u; species <= speciesCount(); species++) {
    setState(UPPER_COUNTS + species, upperCountOf(species));
  }
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    setNode(BOUNDS, REACTIONS + reaction, SLACK * productAt(reaction, UPPER_COUNTS));
  }
  sumLeaves(BOUNDS);
}

fn raise(species: u32) {
  setState(UPPER_COUNTS + species, upperCountOf(species));
  let readers = listOf(${readersStart}u, species);
  for (var at = readers.x; at < readers.y; at++) {
    let reader = tables[at];
    let bound = productAt(reader, UPPER_COUNTS);
    if (bound > nodeAt(BOUNDS, REACTIONS + reader)) {
      setLeaf(BOUNDS, reader, SLACK * bound);
    }
  }
}

// Lowering an upper count means looking at its readers when it next rises. So a species with many does
// it only after as many rejections, on average, as would pay for that.
fn tighten(reaction: u32) {
  let chance = nextUniform();
  #each factor ${order}
    let species = tables[${factorsStart}u + reaction * ${order}u + factor] >> 8u;
    let readers = listOf(${readersStart}u, species);
    if (chance * f32(readers.y - readers.x) < 8.0) {
      setState(UPPER_COUNTS + species, min(upperCountOf(species), stateAt(UPPER_COUNTS + species)));
    }
  #endeach
  setLeaf(BOUNDS, reaction, SLACK * productAt(reaction, UPPER_COUNTS));
}

fn fire(reaction: u32) {
  let changes = listOf(${changesStart}u, reaction);
  for (var at = changes.x; at < changes.y; at += 2u) {
    let species = tables[at];
    let count = stateAt(species) + bitcast<i32>(tables[at + 1u]);
    setState(species, count);
    demandCountInRange(count);
    if (count > stateAt(UPPER_COUNTS + species)) {
      raise(species);
    }
  }
  steps++;
}

fn advance() -> bool {
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  var elapsed = 0.0;
  for (var iteration = 0u; iteration < CANDIDATES_PER_SEGMENT && status == RUNNING; iteration++) {
    let total = nodeAt(BOUNDS, 1u);
    let hazard = nextExponential();
    if (hazard >= total * (span - elapsed)) {
      return true;
    }
    elapsed += hazard / total;
    let reaction = chooseLeaf(BOUNDS);
    let rate = productAt(reaction, 0u);
    let bound = nodeAt(BOUNDS, REACTIONS + reaction);
    if (nextUniform() * bound < rate) {
      fire(reaction);
    } else if (rate < 0.5 * bound) {
      tighten(reaction);
    }
  }
  passTime(elapsed, limit);
  return false;
}
